import type { RouteSpec } from '../route.ts';

export const planRoutes = {} as const satisfies Record<string, RouteSpec>;
