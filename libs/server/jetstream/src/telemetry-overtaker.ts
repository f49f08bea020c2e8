import { AckPolicy, DeliverPolicy, type ConsumerInfo } from '@nats-io/jetstream';
import { nanos } from '@nats-io/transport-node';
import { ignoreMissingConsumer, managerOf, TELEMETRY_STREAM, TELEMETRY_SUBJECT_PREFIX, type Bus } from './bus.ts';
import { nameLimit } from './limits.ts';
import type { Delivery } from './pull.ts';

// Reports overtake a backlog of polls through a second consumer. All reports do, since failures that came ahead of the
// successes would make the guard condemn good firmware. The main consumer still gets every message, so to lose this
// one loses nothing.

const REPORTS = `${TELEMETRY_SUBJECT_PREFIX}devices.reported`;
/** JetStream deletes it once it has not been needed for this long. */
const UNUSED_MS = 60_000;

/** The consumer of the reports that `main` has yet to give out. Replicas share it. */
export async function ensureOvertaker(bus: Bus, main: ConsumerInfo): Promise<ConsumerInfo> {
  const { consumers } = await managerOf(bus);
  const name = `${main.name}-reports`;
  const find = (): Promise<ConsumerInfo | undefined> =>
    consumers.info(TELEMETRY_STREAM, name).catch(ignoreMissingConsumer);
  const existing = await find();
  if (existing && isAheadOf(main, existing)) return existing;
  if (existing) await consumers.delete(TELEMETRY_STREAM, name).catch(ignoreMissingConsumer);
  return consumers
    .add(TELEMETRY_STREAM, {
      durable_name: name,
      description: descriptionFor(main),
      filter_subject: REPORTS,
      deliver_policy: DeliverPolicy.StartSequence,
      opt_start_seq: main.delivered.stream_seq + 1,
      ack_policy: AckPolicy.Explicit,
      ack_wait: main.config.ack_wait,
      max_ack_pending: main.config.max_ack_pending,
      inactive_threshold: nanos(UNUSED_MS),
    })
    .catch(async (error: unknown) => {
      // Another replica may have been quicker.
      const rival = await find();
      return rival && isAheadOf(main, rival) ? rival : nameLimit(`The consumer ${name} can't be made`)(error);
    });
}

/** Whether the overtaker has had this message stored. */
export function wentAhead({ config, ack_floor }: ConsumerInfo, { message, seq }: Delivery): boolean {
  return message.subject === REPORTS && seq >= Number(config.opt_start_seq) && seq <= ack_floor.stream_seq;
}

function isAheadOf(main: ConsumerInfo, { config, num_pending, delivered }: ConsumerInfo): boolean {
  const isPassed =
    num_pending > 0 && Math.max(delivered.stream_seq, Number(config.opt_start_seq) - 1) < main.ack_floor.stream_seq;
  return config.description === descriptionFor(main) && !isPassed;
}

/** A replay makes the main consumer anew, because the database has lost what was stored before. */
function descriptionFor({ name, created }: ConsumerInfo): string {
  return `Reports, ahead of the consumer ${name} that was made at ${created}`;
}
