import { REPORT_LIMITS, REPORT_PATH, SIGNATURE_HEADER, signReport, type Report } from '@pawl/protocol';
import type { Context } from '../context.ts';
import { asFailure, UpdateFailure } from '../failure.ts';
import { componentOf, type Failure } from '../lifecycle/index.ts';
import { withReports } from '../state/outbox.ts';
import { describeImages, type AgentState, type Named } from '../state/state.ts';
import { callServer, turnedAway, type ServerAnswer } from './server-call.ts';

const TRIES_BEFORE_A_REBOOT = 4;
const BACKLOG_THAT_ENDS_THE_WAIT = 16;
/** A longer wait would keep a pause from being heard, so the update goes on at a later poll instead. */
const MAX_WAIT_MS = 30_000;
/** Pawl will never take these reports, and they must not hold up later ones. A proxy's word is not so final. */
const REFUSED = [400, 413];
/** Not the page itself, which may differ each time and so would wear the flash. */
const NOT_PAWL = "the answer is not Pawl's, so a firewall or proxy may be stopping POST requests.";

/** Sends what waits, and returns what has stopped it, if anything. It throws only for a bug. */
export async function sendReports(context: Context): Promise<UpdateFailure | undefined> {
  const { journal, notices } = context;
  if (!journal.state.instance) return undefined;
  const obstacle = await emptyOutbox(context).catch((error: unknown) => {
    const { detail } = asFailure(error);
    return error instanceof UpdateFailure ? error : new UpdateFailure('SYSTEM_ERROR', detail);
  });
  const report_problem = obstacle?.message;
  notices.warn('reports', reportWarning({ ...journal.state, report_problem }));
  if (report_problem !== journal.state.report_problem)
    await notices.attempt('Saving why reports wait', journal.save({ report_problem }));
  return obstacle;
}

export function reportWarning({ outbox = [], report_problem: problem }: AgentState): string | undefined {
  if (outbox.length === 0 || problem === undefined) return undefined;
  return `${outbox.length === 1 ? '1 report waits' : `${outbox.length} reports wait`}. ${problem}`;
}

/** A brick can't report, so the server must learn before the reboot whom to miss. */
export async function announceReboot(context: Context): Promise<void> {
  for (let tries = 1; ; tries++) {
    const obstacle = await sendReports(context);
    // Waiting won't change a refusal.
    if (!obstacle || obstacle.reason === 'BAD_ANSWER') return;
    // Broken telemetry may delay an update by a few polls, but never for good.
    if ((context.journal.state.outbox?.length ?? 0) >= BACKLOG_THAT_ENDS_THE_WAIT) return;
    const { retryAfterMs } = obstacle;
    if (tries === TRIES_BEFORE_A_REBOOT || retryAfterMs >= MAX_WAIT_MS)
      throw new UpdateFailure(
        'SERVER_UNREACHABLE',
        'The server takes no reports now, so the reboot waits.',
        retryAfterMs,
      );
    await context.clock.sleep(Math.max(1000 * 2 ** tries, retryAfterMs));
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

async function emptyOutbox(context: Context): Promise<undefined> {
  const { journal, log } = context;
  for (let waiting = journal.state.outbox ?? []; waiting.length > 0; waiting = journal.state.outbox ?? []) {
    const answer = await post(context, waiting.slice(0, REPORT_LIMITS.perRequest));
    if (answer.status !== 204) {
      const refusal = turnedAway(answer, NOT_PAWL);
      if (!answer.refusal || !REFUSED.includes(answer.status)) throw refusal;
      log('warning', `Some reports are dropped. ${refusal.message}`);
    }
    await journal.save({ outbox: waiting.slice(REPORT_LIMITS.perRequest) });
  }
}

async function post(context: Context, reports: Report[]): Promise<ServerAnswer> {
  const { hardware, deviceid } = context.config;
  const deviceKey = await context.identity.key(context);
  const body = JSON.stringify({ instance: context.journal.state.instance, reports });
  const headers = {
    'content-type': 'application/json',
    ...(deviceKey && { [SIGNATURE_HEADER]: signReport(deviceKey, { hardware, deviceid, body }) }),
  };
  return callServer(context, REPORT_PATH, { hardware, deviceid }, { headers, body });
}
