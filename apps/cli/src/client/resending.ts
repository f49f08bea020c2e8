import { routes, type RouteSpec } from '@pawl/api';
import { errorCode } from '@pawl/text';
import pRetry from 'p-retry';
import { say } from '../terminal/output.ts';
import { HttpError, Unreachable } from './http.ts';

/** Eight seconds or so in all: enough for another replica to take over. */
const BACKOFF = { retries: 5, minTimeout: 250, maxRetryTime: 15_000 };

/** A port that drops every connection is a wrong address, and no server that is restarting. */
const MAX_DROPS = 2;

/**
 * Any try may reach a server that is too old to know keys, so these are commands that do no harm if carried out twice.
 * Whatever lets firmware flow is left out: sent again, it could undo a pause. So is what `retrying` already repeats.
 */
const HARMLESS_TWICE: RouteSpec[] = [
  routes.pauseRollout,
  routes.declareHalt,
  routes.cancelPlan,
  routes.blockDevice,
  routes.revokeRoles,
  routes.revokeToken,
  routes.removeSshKey,
  routes.createHardware,
  routes.createBranch,
  routes.createRollout,
  routes.deleteUpload,
  routes.createSignInCode,
];

/** Sends a command again if its answer was lost, or the server was away. `send` must keep to one idempotency key. */
export function resending<Result>(route: RouteSpec, send: () => Promise<Result>): Promise<Result> {
  if (!HARMLESS_TWICE.includes(route)) return send();
  let drops = 0;
  return pRetry(send, {
    ...BACKOFF,
    shouldRetry: ({ error, attemptNumber }) => {
      if (isDropped(error)) drops++;
      else if (!isAway(error) && !(error instanceof Unreachable && attemptNumber > 1)) return false;
      if (attemptNumber === 1) say(`Retrying. ${error.message}`);
      return drops <= MAX_DROPS;
    },
  });
}

function isDropped(error: Error): boolean {
  return error instanceof Unreachable && ['ECONNRESET', 'EPIPE'].includes(errorCode(error.cause) ?? '');
}

function isAway(error: Error): boolean {
  return error instanceof HttpError && [502, 503, 504].includes(error.status) && error.problem?.code !== 'log-behind';
}
