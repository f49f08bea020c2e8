import type { RouteSpec } from '../route.ts';

export const webhookRoutes = {} as const satisfies Record<string, RouteSpec>;
