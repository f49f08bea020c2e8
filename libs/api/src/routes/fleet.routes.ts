import type { RouteSpec } from '../route.ts';

export const fleetRoutes = {} as const satisfies Record<string, RouteSpec>;
