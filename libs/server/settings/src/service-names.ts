export const SERVICE_NAMES = [
  'upload',
  'catalog',
  'rollout-planner',
  'access',
  'fleet',
  'webhooks',
  'hawkbit',
  'updater-edge',
] as const;

export type ServiceName = (typeof SERVICE_NAMES)[number];
