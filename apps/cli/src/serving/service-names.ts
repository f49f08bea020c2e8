export const SERVICE_NAMES = ['upload', 'catalog', 'rollout-planner', 'access', 'updater-edge'] as const;

export type ServiceName = (typeof SERVICE_NAMES)[number];
