import { randomBytes } from 'node:crypto';
import { ENROL_PATH } from '@pawl/protocol';
import { EventLog } from '@pawl/event-log';
import { Client, request, Sandbox, type Env } from '@pawl/test-servers';
import { sql } from 'kysely';
import { percentile, type Figure } from './figure.ts';
import { peakMemory } from './memory.ts';

const CLAIMS = 1_000_000;
const BULK = 50_000;
const ROUNDS = 9;
/** Through each new edge. It is within a token's burst. */
const LIVE_CLAIMS = 50;
const GOAL_RATIO = 1.25;
const hardware = 'board';

type Round = Record<'start' | 'memory' | 'claim', number>;

interface Installation {
  env: Env;
  token: string;
  log: EventLog;
  rounds: Round[];
}

/** Two installations, one with a million claims. Their edges start by turns, so that both meet the same load. */
export async function enrolment(sandbox: Sandbox): Promise<Figure[]> {
  const second = new Sandbox();
  sandbox.adopt({ stop: () => second.close() });
  const [empty, full] = [await install(sandbox, 0), await install(second, CLAIMS)];
  const { position } = await full.log.head();
  for (let round = 0; round < ROUNDS; round++) {
    await measure(sandbox, empty);
    await measure(second, full);
  }

  function compared(what: string, key: keyof Round, unit: string): Figure {
    const median = ({ rounds }: Installation): number =>
      percentile(
        rounds.map((round) => round[key]),
        50,
      );
    const ratio = median(full) / median(empty);
    const value = `${median(empty).toFixed(0)} ${unit}, ${median(full).toFixed(0)} ${unit}: ${ratio.toFixed(2)}`;
    return { what, value, goal: { text: `at most ${GOAL_RATIO}`, isMet: ratio <= GOAL_RATIO } };
  }
  const events = (await full.log.head()).position - position;
  return [
    compared("An edge's peak memory, without and with the million", 'memory', 'MB'),
    compared('Its cold start', 'start', 'ms'),
    { ...compared('One claim', 'claim', 'ms'), goal: undefined },
    {
      what: `Events that ${ROUNDS * LIVE_CLAIMS} claims add to the log`,
      value: String(events),
      goal: { text: 'none', isMet: events === 0 },
    },
  ];
}

async function install(sandbox: Sandbox, claims: number): Promise<Installation> {
  const [postgres, nats] = await Promise.all([sandbox.postgres(), sandbox.nats()]);
  const env = { PAWL_DATABASE_URL: postgres.url, PAWL_NATS_URL: nats.url };
  const api = new Client(await sandbox.serve([], env));
  await api.ok('POST hardware/create', { hardware });
  const { id, token } = await api.ok<{ id: string; token: string }>('POST enrolment/create', { hardware, name: 'a' });
  const log = await EventLog.open(postgres.url);
  sandbox.adopt({ stop: () => log.close() });
  for (let first = 0; first < claims; first += BULK) {
    await sql`
      insert into pawl_enrolment.claim (hardware, deviceid, life, digest, enrolment_id, key_id)
      select ${hardware}, 'bulk-' || n, 0, repeat(md5(n::text), 2), ${id}, '00000000'
      from generate_series(${first + 1}::int, ${first + BULK}::int) n`.execute(log.db);
  }
  return { env, token, log, rounds: [] };
}

async function measure(sandbox: Sandbox, { env, token, rounds }: Installation): Promise<void> {
  const began = performance.now();
  const edge = await sandbox.serve(['updater-edge'], env);
  const ready = performance.now();
  for (let n = 0; n < LIVE_CLAIMS; n++) await enrol(edge.updaterUrl, token);
  const claim = (performance.now() - ready) / LIVE_CLAIMS;
  rounds.push({ start: ready - began, memory: peakMemory(edge.program.pid) / 1e6, claim });
  await edge.program.stop();
}

async function enrol(updaterUrl: string, token: string): Promise<void> {
  const url = `${updaterUrl}${ENROL_PATH}?hardware=${hardware}&deviceid=${randomBytes(8).toString('hex')}`;
  const body = JSON.stringify({ token, claim: randomBytes(16).toString('hex') });
  const { status, bytes } = await request(url, { method: 'POST', body });
  if (status !== 200) throw new Error(`A claim got ${status}: ${String(bytes)}`);
}
