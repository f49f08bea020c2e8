import type { RouteSpec } from '../route.ts';

export const logRoutes = {} as const satisfies Record<string, RouteSpec>;
