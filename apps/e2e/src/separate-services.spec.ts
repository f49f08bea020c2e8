import { hash, randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import { S3Store } from '@pawl/image-store';
import { readSettings } from '@pawl/settings';
import { Client, describeWith, eventually, request, Sandbox } from '@pawl/test-servers';
import { answers, expectProblem, openLog } from './pawl.fixture.ts';

const INGRESS = [
  ['/v2/firmware/upload/', 'upload'],
  ['/v2/firmware/', 'catalog'],
  ['/v2/hardware/', 'catalog'],
  ['/v2/rollout/', 'rollout-planner'],
  ['/v2/branch/', 'rollout-planner'],
  ['/v2/auth/', 'access'],
  ['/v2/access/', 'access'],
  ['/v2/device/', 'access'],
  ['/v2/fleet/', 'fleet'],
];
const WRITERS = ['upload', 'catalog', 'rollout-planner'];
const ROUNDS = Array.from({ length: 12 }, (_, round) => round);

describeWith(['postgres', 'nats', 's3'], 'each service in its own process, with two replicas of each writer', () => {
  const sandbox = new Sandbox();
  let a, b, log, images, env, servers, hardware;
  let count = 0;

  beforeAll(async () => {
    const [postgres, nats, s3] = await Promise.all([sandbox.postgres(), sandbox.nats(), sandbox.s3()]);
    env = {
      PAWL_DATABASE_URL: postgres.url,
      PAWL_NATS_URL: nats.url,
      PAWL_S3_URL: s3.url('firmware'),
      PAWL_ADMIN_TOKEN: randomBytes(16).toString('hex'),
      PAWL_FLEET_KEY: randomBytes(16).toString('hex'),
    };
    // All at once, on an empty database and with no bucket, as a first deployment starts them.
    const names = [...WRITERS, ...WRITERS, 'access', 'fleet', 'fleet', 'updater-edge'];
    const started = await Promise.all(names.map((name) => sandbox.serve([name], env)));
    servers = Object.groupBy(started, (_, index) => names[index]);
    [a, b] = [0, -1].map((replica) => {
      const route = (path) => servers[INGRESS.find(([prefix]) => path.startsWith(prefix))[1]].at(replica).storageUrl;
      return new Client(servers['updater-edge'][0], route);
    });
    log = await openLog(sandbox, postgres.url);
    images = new S3Store(readSettings(env).PAWL_S3_URL);
  });
  beforeEach(() => a.ok('POST hardware/create', { hardware: (hardware = `board-${++count}`) }));
  afterAll(() => sandbox.close());

  const stored = async (id) =>
    [...(await images.list('parts')), ...(await images.list('images'))].filter((key) => key.includes(id));

  it('takes an image in 2 MB parts, rolls it out, and gives a device the same bytes from S3', async () => {
    const contents = Array.from({ length: 11 }, () => randomBytes(2_000_000));
    const { id, parts } = await a.stage({ hardware, version: '1.0+a' }, contents);
    await b.ok('POST firmware/upload/finish', { id }, { json: parts });
    const { id: rollout_id } = await a.ok('POST rollout/create', {
      hardware,
      slot: 'rootfs',
      branch: 'stable',
      version: '1.0+a',
    });

    await b.ok('POST rollout/expand', { rollout_id, percent: 100 });
    const [target] = await answers(a, [hardware, 'kök-1'], '1.0+a');
    expect(new URL(target.url).host).toBe(new URL(env.PAWL_S3_URL).host);
    const expected = hash('sha256', Buffer.concat(contents));
    expect([target.sha256, hash('sha256', (await request(target.url)).bytes)]).toEqual([expected, expected]);

    await a.ok('POST rollout/pause', { rollout_id });
    await answers(a, [hardware, 'kök-1'], 204);
    await b.ok('POST rollout/resume', { rollout_id });
    await answers(a, [hardware, 'kök-1'], '1.0+a');
  });

  it('refuses a revoked role or token at every replica of every service, from the very next request', async () => {
    const reads = [
      'GET firmware/upload/list',
      'GET firmware/list',
      'GET rollout/target',
      'GET device/blocked',
      'GET fleet/versions',
    ];
    const { token } = await a.as('ada', { role: 'viewer', hardware });
    const statuses = async () => {
      const answers = [a, b].flatMap((api) => reads.map((call) => api.holding(token).send(call, { hardware })));
      return [...new Set((await Promise.all(answers)).map(({ status }) => status))];
    };
    expect(await statuses()).toEqual([200]);
    await a.ok('POST access/revoke', { user: 'ada' });
    expect(await statuses()).toEqual([403]);
    await a.ok('POST access/token/revoke', { id: token.split('_')[1] });
    expect(await statuses()).toEqual([401]);
  });

  it('counts each device once with two replicas of the fleet service', async () => {
    const { id: rollout_id } = await a.rollOut({ hardware, version: '1' }, 100);
    await answers(a, [hardware, 'd0'], '1');
    const reports = ['WRITING', 'STAGED', 'UPDATED'].map((state, n) => ({
      seq: n + 1,
      slot: 'rootfs',
      version: '1',
      state,
    }));
    const send = (n) =>
      Promise.all(
        [...reports, ...reports].map((report) => a.report(hardware, `d${n}`, { instance: 'i', reports: [report] })),
      );
    for (let n = 0; n < 40; n++) await send(n);
    await eventually(async () =>
      expect(await b.ok('GET fleet/rollout', { rollout_id })).toMatchObject({
        offered: 40,
        updated: 40,
        downloading: 0,
        in_trial: 0,
      }),
    );
  });

  it('serves in each process only its own routes and health, and touches no disk', async () => {
    for (const [name, [server]] of Object.entries(servers)) {
      const base = name === 'updater-edge' ? server.updaterUrl : server.storageUrl;
      for (const path of ['/healthz', '/readyz']) expect((await request(base + path)).status).toBe(200);
      expect((await request(`${base}/v2/hardware/list`)).status).toBe(name === 'catalog' ? 401 : 404);
    }
    expect(existsSync(sandbox.path('data'))).toBe(false);
  });

  it('lets a caller read its own writes from the other replica', async () => {
    for (const round of ROUNDS) {
      const { id } = await a.rollOut({ hardware, version: `v${round}` }, 100);
      expect(await b.ok('GET firmware/list', { hardware, results: 1 })).toMatchObject([{ version: `v${round}` }]);
      expect(await b.ok('GET rollout/target', { hardware })).toMatchObject([{ id, percent: 100 }]);
    }
  });

  it('frees the space of deleted uploads and firmware in the bucket', async () => {
    const open = await a.stage({ hardware, version: '1' }, ['a', 'b']);
    const firmware = await a.upload({ hardware, version: '2' });
    expect(await stored(open.id)).toHaveLength(2);
    await b.ok('DELETE firmware/upload/delete', { id: open.id });
    await b.ok('DELETE firmware/delete', { hardware, slot: 'rootfs', version: '2' });
    await eventually(async () => expect([await stored(open.id), await stored(firmware.id)]).toEqual([[], []]));
  });

  describe('a race', () => {
    const statuses = (responses) => responses.map(({ status }) => status).join();

    it('between two experiments starts one', async () => {
      for (const round of ROUNDS) {
        const slot = `slot-${round}`;
        const first = await a.rollOut({ hardware, slot, version: '1' }, 0);
        const second = await a.rollOut({ hardware, slot, version: '2' }, 0);
        const responses = await Promise.all([
          a.send('POST rollout/expand', { rollout_id: first.id, percent: 10 }),
          b.send('POST rollout/expand', { rollout_id: second.id, percent: 10 }),
        ]);
        expect(['200,400', '400,200']).toContain(statuses(responses));
        expect(await a.ok('GET rollout/history', { hardware, slot })).toHaveLength(3);
      }
    });

    it('between deleting firmware and creating its rollout has one winner', async () => {
      for (const round of ROUNDS) {
        const release = { hardware, slot: `slot-${round}`, version: '1' };
        const { download_url } = await a.upload(release);
        const responses = await Promise.all([
          a.send('DELETE firmware/delete', release),
          b.send('POST rollout/create', { ...release, branch: 'testing' }),
        ]);
        expect(['200,400', '424,200']).toContain(statuses(responses));
        const rollouts = await a.ok('GET rollout/history', { hardware, slot: release.slot });
        expect(await b.ok('GET firmware/list', release)).toHaveLength(rollouts.length);
        if (rollouts.length > 0) expect(String((await request(download_url)).bytes)).toBe('image of 1');
      }
    });

    it('between two finishes of one upload gives both the same firmware, stored and registered once', async () => {
      for (const round of ROUNDS.slice(0, 6)) {
        const contents = [randomBytes(500_000 * round + 1), randomBytes(1000)];
        const { id, parts } = await a.stage({ hardware, version: `v${round}` }, contents);
        const [one, other] = await Promise.all(
          [a, b].map((api) => api.ok('POST firmware/upload/finish', { id }, { json: parts })),
        );
        expect(other).toEqual({ ...one, download_url: expect.any(String) });

        const history = await log.stream(`firmware/${hardware}/rootfs/v${round}`);
        expect(history.map(({ type }) => type)).toEqual(['upload.started', 'upload.completed', 'firmware.registered']);
        await eventually(async () => expect(await stored(id)).toEqual([history[2].data.image_key]));
        expect((await request(other.download_url)).bytes.equals(Buffer.concat(contents))).toBe(true);
      }
    });

    it('between finishing and deleting an upload has one winner', async () => {
      for (const round of ROUNDS) {
        const { id, parts } = await a.stage({ hardware, version: `v${round}` }, ['a']);
        const finishing = a.send('POST firmware/upload/finish', { id }, { json: parts });
        await new Promise((resolve) => setTimeout(resolve, round * 5));
        const responses = await Promise.all([finishing, b.send('DELETE firmware/upload/delete', { id })]);
        expectProblem(
          responses.find(({ status }) => status !== 200),
          400,
          'upload-closed',
        );
        expect(['200,400', '400,200']).toContain(statuses(responses));
        await eventually(async () => expect(await stored(id)).toHaveLength(responses[0].status === 200 ? 1 : 0));
      }
    });

    it('between many uploads and rollouts gives each its own number', async () => {
      const rollouts = await Promise.all(
        ROUNDS.map((n) => [a, b][n % 2].rollOut({ hardware, slot: `s${n}`, version: '1' }, 5)),
      );
      expect(new Set(rollouts.map(({ id }) => id)).size).toBe(ROUNDS.length);
      expect(new Set(rollouts.map(({ firmware }) => firmware.version_seq)).size).toBe(ROUNDS.length);
    });
  });
});
