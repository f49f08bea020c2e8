import { accessRoutes } from './access.routes.ts';
import { authRoutes } from './auth.routes.ts';
import { branchRoutes } from './branch.routes.ts';
import { catalogRoutes } from './catalog.routes.ts';
import { deviceRoutes } from './device.routes.ts';
import { enrolmentRoutes } from './enrolment.routes.ts';
import { fleetRoutes } from './fleet.routes.ts';
import { hawkbitRoutes } from './hawkbit.routes.ts';
import { logRoutes } from './log.routes.ts';
import { planRoutes } from './plan.routes.ts';
import { rolloutRoutes } from './rollout.routes.ts';
import { shippingRoutes } from './shipping.routes.ts';
import { uploadRoutes } from './upload.routes.ts';
import { webhookRoutes } from './webhook.routes.ts';

/** The Storage API. */
export const routes = {
  ...uploadRoutes,
  ...catalogRoutes,
  ...rolloutRoutes,
  ...shippingRoutes,
  ...branchRoutes,
  ...authRoutes,
  ...accessRoutes,
  ...deviceRoutes,
  ...enrolmentRoutes,
  ...planRoutes,
  ...fleetRoutes,
  ...logRoutes,
  ...webhookRoutes,
  ...hawkbitRoutes,
};

export type Routes = typeof routes;

export const TARGET_STATE_PATH = '/firmware/1.x/target_state';
/** The manifest's SHA-256 follows. */
export const MANIFEST_PATH = '/firmware/1.x/manifests/';
