export const SERVICE_NAMES = [
  'upload',
  'catalog',
  'rollout-planner',
  'access',
  'fleet',
  'webhooks',
  'updater-edge',
] as const;

export type ServiceName = (typeof SERVICE_NAMES)[number];
