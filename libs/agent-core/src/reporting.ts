import { SIGNATURE_HEADER, signReport } from '@pawl/device-signature';
import { componentOf, type Failure } from '@pawl/firmware-store';
import { REPORT_LIMITS, REPORT_PATH, type Report } from '@pawl/reports';
import type { Context } from './context.ts';
import { asFailure, UpdateFailure } from './failure.ts';
import { withReports } from './outbox.ts';
import { describeImages, type Named } from './state.ts';

const TRIES_BEFORE_A_REBOOT = 4;
const BACKLOG_THAT_ENDS_THE_WAIT = 16;
/** The server will never take these reports, and they must not hold up later ones. */
const REFUSED = [400, 413];

/** Sends what waits. False if the server may yet take what is left, but not now. It throws only for a bug. */
export async function sendReports(context: Context): Promise<boolean> {
  const { journal, log } = context;
  if (!journal.state.instance) return true;
  try {
    for (let waiting = journal.state.outbox ?? []; waiting.length > 0; waiting = journal.state.outbox ?? []) {
      const status = await post(context, waiting.slice(0, REPORT_LIMITS.perRequest));
      if (REFUSED.includes(status)) log('warning', `The server refused some reports with ${status}. They are dropped.`);
      else if (status !== 204) return status < 500 && status !== 429;
      await journal.save({ outbox: waiting.slice(REPORT_LIMITS.perRequest) });
    }
    return true;
  } catch (error) {
    asFailure(error);
    return false;
  }
}

/** A brick can't report, so the server must learn before the reboot whom to miss. */
export async function announceReboot(context: Context): Promise<void> {
  for (let tries = 1; !(await sendReports(context)); tries++) {
    // Broken telemetry may delay an update by a few polls, but never for good.
    if ((context.journal.state.outbox?.length ?? 0) >= BACKLOG_THAT_ENDS_THE_WAIT) return;
    if (tries === TRIES_BEFORE_A_REBOOT)
      throw new UpdateFailure('SERVER_UNREACHABLE', 'The server takes no reports now, so the reboot waits.');
    await context.clock.sleep(1000 * 2 ** tries);
  }
}

/** Tells, once, what keeps an update from going on. */
export async function reportObstacle({ journal }: Context, images: Named[], failure: Failure): Promise<void> {
  const obstacle = `${describeImages(images)}: ${failure.reason}`;
  if (obstacle === journal.state.reported_obstacle) return;
  const news = images.map((image) => ({
    ...image,
    state: componentOf(journal.store, image.slot)?.state ?? 'READY',
    failure,
  }));
  await journal.save({ ...withReports(journal.state, news), reported_obstacle: obstacle });
}

async function post({ config, network, journal }: Context, reports: Report[]): Promise<number> {
  const { server, hardware, deviceid, deviceKey } = config;
  const body = JSON.stringify({ instance: journal.state.instance, reports });
  const headers = {
    'user-agent': 'pawl-agent',
    'content-type': 'application/json',
    ...(deviceKey && { [SIGNATURE_HEADER]: signReport(deviceKey, { hardware, deviceid, body }) }),
  };
  const response = await network.post(
    `${server}${REPORT_PATH}?${new URLSearchParams({ hardware, deviceid }).toString()}`,
    headers,
    body,
  );
  response.close();
  return response.status;
}
