export const ACTION_STATES = [
  'offered',
  'downloading',
  'installing',
  'canceling',
  'canceled',
  'succeeded',
  'failed',
] as const;
