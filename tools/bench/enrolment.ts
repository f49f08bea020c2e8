import { randomBytes } from 'node:crypto';
import { ENROL_PATH } from '@pawl/protocol';
import { EventLog } from '@pawl/event-log';
import { Client, request, type Sandbox } from '@pawl/test-servers';
import { sql } from 'kysely';
import { percentile, type Figure } from './figure.ts';
import { peakMemory } from './memory.ts';

const CLAIMS = 1_000_000;
const ROUNDS = 5;
/** Through each new edge. It is within a token's burst. */
const LIVE_CLAIMS = 50;
const GOAL_RATIO = 1.25;
const hardware = 'board';

type Round = Record<'start' | 'memory' | 'claim', number>;

/** Starts edges, and enrols through them, before and after a million claims are put in the table. */
export async function enrolment(sandbox: Sandbox): Promise<Figure[]> {
  const [postgres, nats] = await Promise.all([sandbox.postgres(), sandbox.nats()]);
  const shared = { PAWL_DATABASE_URL: postgres.url, PAWL_NATS_URL: nats.url };
  const api = new Client(await sandbox.serve([], shared));
  await api.ok('POST hardware/create', { hardware });
  const { id, token } = await api.ok<{ id: string; token: string }>('POST enrolment/create', { hardware, name: 'a' });
  const log = await EventLog.open(postgres.url);
  sandbox.adopt({ stop: () => log.close() });
  const { position } = await log.head();

  async function rounds(): Promise<Round[]> {
    const all: Round[] = [];
    while (all.length < ROUNDS) {
      const began = performance.now();
      const edge = await sandbox.serve(['updater-edge'], shared);
      const ready = performance.now();
      for (let n = 0; n < LIVE_CLAIMS; n++) await enrol(edge.updaterUrl, token);
      const claim = (performance.now() - ready) / LIVE_CLAIMS;
      all.push({ start: ready - began, memory: peakMemory(edge.program.pid) / 1e6, claim });
      await edge.program.stop();
    }
    return all;
  }

  const before = await rounds();
  for (let first = 0; first < CLAIMS; first += CLAIMS / 20) {
    await sql`
      insert into pawl_enrolment.claim (hardware, deviceid, life, digest, enrolment_id, key_id)
      select ${hardware}, 'bulk-' || n, 0, repeat(md5(n::text), 2), ${id}, '00000000'
      from generate_series(${first + 1}::int, ${first + CLAIMS / 20}::int) n`.execute(log.db);
  }
  const after = await rounds();

  function compared(what: string, key: keyof Round, unit: string): Required<Figure> {
    const median = (all: Round[]): number =>
      percentile(
        all.map((round) => round[key]),
        50,
      );
    const ratio = median(after) / median(before);
    const value = `${median(before).toFixed(0)} ${unit}, then ${median(after).toFixed(0)} ${unit}: ${ratio.toFixed(2)}`;
    return { what, value, goal: { text: `at most ${GOAL_RATIO}`, isMet: ratio <= GOAL_RATIO } };
  }
  const events = (await log.head()).position - position;
  return [
    compared("The edge's peak memory, and with a million claims", 'memory', 'MB'),
    compared('Its cold start', 'start', 'ms'),
    { ...compared('One claim', 'claim', 'ms'), goal: undefined },
    {
      what: `Events that ${2 * ROUNDS * LIVE_CLAIMS} claims add to the log`,
      value: String(events),
      goal: { text: 'none', isMet: events === 0 },
    },
  ];
}

async function enrol(updaterUrl: string, token: string): Promise<void> {
  const url = `${updaterUrl}${ENROL_PATH}?hardware=${hardware}&deviceid=${randomBytes(8).toString('hex')}`;
  const body = JSON.stringify({ token, claim: randomBytes(16).toString('hex') });
  const { status, bytes } = await request(url, { method: 'POST', body });
  if (status !== 200) throw new Error(`A claim got ${status}: ${String(bytes)}`);
}
