import { randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { findOnPath } from '@pawl/local-backends';
import { FleetKey } from '@pawl/protocol';
import { eventually, Program, testPort, type Sandbox } from '@pawl/test-servers';
import { HARDWARE, signedPolls, SLOTS } from './edge-fleet.ts';
import { percentile, ratio, type Figure } from './figure.ts';
import { startLoneEdge } from './lone-edge.ts';
import { onCore, requireWrk, wrk } from './wrk.ts';

const ROUNDS = 9;
const SECONDS = 2;
const TICKS_A_SECOND = 100;

interface Side {
  url: string;
  pid: number;
}

/** The edge and nginx with a constant body take turns on one core. Each poll is from a new device, and is recorded. */
export async function nginx(sandbox: Sandbox): Promise<Figure[]> {
  requireWrk();
  const secret = randomBytes(32).toString('hex');
  const { api, edge } = await startLoneEdge(sandbox, secret);
  const ours = { url: edge.updaterUrl, pid: edge.program.pid };
  const theirs = await startNginx(sandbox, String((await api.poll(HARDWARE, 'sample', SLOTS.join())).bytes));
  const file = sandbox.path('requests');
  let devices = 0;

  async function compare(what: string, header: string, goal: number): Promise<Figure[]> {
    const rounds: Record<'ours' | 'theirs', Awaited<ReturnType<typeof measure>>>[] = [];
    for (let count = 100_000; rounds.length <= ROUNDS; devices += count) {
      writeFileSync(
        file,
        signedPolls(new FleetKey(secret), devices, count).replaceAll('Host: edge', `Host: edge${header}`),
      );
      const round = { ours: await measure(ours, file), theirs: await measure(theirs, file) };
      rounds.push(round);
      count = Math.max(count, Math.ceil(1.3 * SECONDS * round.ours.rate));
    }
    const warm = rounds.slice(1);
    const median = (side: 'ours' | 'theirs', of: 'rate' | 'cpu'): string =>
      percentile(
        warm.map((round) => round[side][of]),
        50,
      ).toFixed(of === 'cpu' ? 1 : 0);
    return [
      ratio(
        `${what}, against nginx`,
        warm.map((round) => round.ours.rate / round.theirs.rate),
        goal,
      ),
      { what: '  Answers a second', value: `${median('ours', 'rate')}, against ${median('theirs', 'rate')}` },
      { what: '  Processor time for each, µs', value: `${median('ours', 'cpu')}, against ${median('theirs', 'cpu')}` },
    ];
  }
  return [
    ...(await compare('On open connections', '', 0.7)),
    ...(await compare('On a new connection each', '\r\nConnection: close', 0.6)),
  ];
}

/** The processor time shows whether the server was the limit, or wrk. */
async function measure({ url, pid }: Side, requests: string): Promise<{ rate: number; cpu: number }> {
  const ticks = (): number => {
    const [user = 0, system = 0] = readFileSync(`/proc/${pid}/stat`, 'utf8')
      .replace(/.*\) /s, '')
      .split(' ')
      .slice(11, 13)
      .map(Number);
    return user + system;
  };
  const before = ticks();
  const { rate, count } = await wrk(url, requests, SECONDS);
  await sleep(600);
  return { rate, cpu: (1e6 * (ticks() - before)) / TICKS_A_SECOND / count };
}

async function startNginx(sandbox: Sandbox, body: string): Promise<Side> {
  const program = findOnPath('nginx');
  if (!program) throw new Error('It needs nginx (apt install nginx-light).');
  const [port, folder] = [await testPort(), sandbox.path('nginx')];
  mkdirSync(folder);
  const temporary = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((kind) => `${kind}_temp_path ${kind};`);
  writeFileSync(
    `${folder}/nginx.conf`,
    `daemon off; master_process off; pid nginx.pid; events { worker_connections 4096; }
    http { ${temporary.join(' ')} access_log off; keepalive_requests 100000000; default_type application/json;
      server { listen 127.0.0.1:${port} backlog=4096; return 200 '${body}'; } }`,
  );
  const command = [program, '-p', folder, '-e', 'stderr', '-c', 'nginx.conf'];
  const { pid } = await onCore(0, () => Promise.resolve(sandbox.adopt(new Program(command))));
  const url = `http://127.0.0.1:${port}`;
  await eventually(() => fetch(url));
  return { url, pid };
}
