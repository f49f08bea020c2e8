import { randomBytes } from 'node:crypto';
import { jetstreamManager } from '@nats-io/jetstream';
import { connectBus, LOG_STREAM } from '@pawl/jetstream';
import { Client, describeWith, eventually, md5, request, Sandbox } from '@pawl/test-servers';
import { answers, expectProblem, openLog, storedFiles } from './pawl.fixture.ts';

const STORAGE = ['upload', 'catalog', 'rollout-planner', 'access'];
const hardware = 'board';

describeWith(['postgres', 'nats'], 'crashes and outages', () => {
  const sandbox = new Sandbox();
  let postgres, nats, storage, edge, api, log;

  beforeEach(async () => {
    [postgres, nats] = await Promise.all([sandbox.postgres(), sandbox.nats()]);
    const env = await sandbox.settings({ PAWL_DATABASE_URL: postgres.url, PAWL_NATS_URL: nats.url });
    [storage, edge] = await Promise.all([sandbox.serve(STORAGE, env), sandbox.serve(['updater-edge'], env)]);
    api = new Client(storage);
    log = await openLog(sandbox, postgres.url);
    await api.ok('POST hardware/create', { hardware });
    await api.signedHeaders(hardware, 'd');
  });
  afterEach(() => sandbox.close());

  const restartStorage = async () => (storage = await sandbox.serve(STORAGE, storage.env));
  const types = async () => (await log.after(0, 1000)).map(({ type }) => type);

  async function expectStreamToEqualLog() {
    const bus = await connectBus(nats.url);
    sandbox.adopt({ stop: () => bus.close() });
    const { streams } = await jetstreamManager(bus);
    const events = await log.after(0, 1000);
    await eventually(async () => expect((await streams.info(LOG_STREAM)).state.messages).toBe(events.length));
    for (const event of events)
      expect((await streams.getMessage(LOG_STREAM, { seq: event.position })).json()).toEqual(event);
  }

  it('keeps acknowledged parts through kill -9 in mid-part, and counts nothing of the half one', async () => {
    const contents = [randomBytes(100_000), randomBytes(100_000)];
    const { id, parts } = await api.stage({ hardware, version: '1' }, [contents[0]]);
    const half = request(`${storage.storageUrl}/v2/firmware/upload/add_part?id=${id}&part=2`, {
      method: 'PUT',
      headers: { authorization: `Bearer ${api.token}`, 'content-md5': md5(contents[1]), 'content-length': '100000' },
      body: new ReadableStream({ start: (stream) => stream.enqueue(contents[1].subarray(0, 50_000)) }),
      duplex: 'half',
    }).catch(() => 'cut off');
    await eventually(() => expect(storedFiles(storage, id)).toHaveLength(2));
    await storage.program.stop('SIGKILL');
    expect(await half).toBe('cut off');

    await restartStorage();
    expect(await api.ok('GET firmware/upload/list')).toMatchObject([{ id, parts }]);
    parts.push(await api.addPart(id, 2, contents[1]));
    const firmware = await api.ok('POST firmware/upload/finish', { id }, { json: parts });
    expect((await request(firmware.download_url)).bytes.equals(Buffer.concat(contents))).toBe(true);
    await eventually(() => expect(storedFiles(storage, id)).toHaveLength(1));
  });

  it('delivers once what was committed, but not published, when its writer was killed', async () => {
    const { id: rollout_id } = await api.rollOut({ hardware, version: '1' }, 100);
    await answers(api, [hardware, 'd'], '1');
    const { id, parts } = await api.stage({ hardware, version: '2' }, ['two']);

    // With NATS away, these are certain to be committed and not published.
    await nats.stop('SIGKILL');
    await api.ok('POST rollout/pause', { rollout_id });
    const finishing = api.send('POST firmware/upload/finish', { id }, { json: parts }).catch(() => undefined);
    await eventually(async () => expect((await types()).at(-1)).toBe('upload.completed'));
    await storage.program.stop('SIGKILL');
    await finishing;
    await nats.start();
    await answers(api, [hardware, 'd'], '1');

    await restartStorage();
    await answers(api, [hardware, 'd'], 204);
    await eventually(async () =>
      expect(await api.ok('GET firmware/list')).toMatchObject([{ version: '2' }, { version: '1' }]),
    );
    expect(await api.ok('POST firmware/upload/finish', { id }, { json: parts })).toMatchObject({ version_seq: 2 });
    expect((await types()).slice(-3)).toEqual(['rollout.paused', 'upload.completed', 'firmware.registered']);
    expect(await api.ok('GET rollout/history', { hardware })).toHaveLength(3);
    await expectStreamToEqualLog();
  });

  it('loses no acknowledged command, and repeats none, when killed under a stream of them', async () => {
    const acknowledged = [];
    for (const round of [1, 2, 3]) {
      const writers = ['a', 'b', 'c'].map(async (writer) => {
        for (let n = 0; n < 10_000; n++) {
          const deviceid = `${round}-${writer}-${n}`;
          await api.ok('POST branch/add_device', { hardware, deviceid, branch: 'testing' });
          acknowledged.push(deviceid);
        }
      });
      const ended = Promise.allSettled(writers);
      await eventually(() =>
        expect(acknowledged.filter((id) => id.startsWith(`${round}-`)).length).toBeGreaterThan(15),
      );
      await storage.program.stop('SIGKILL');
      await ended;
      await restartStorage();
    }

    const logged = (await log.stream(`devices/${hardware}`)).flatMap(({ data }) => data.deviceids);
    const listed = (await api.ok('GET branch/list_devices', { hardware })).map(({ deviceid }) => deviceid);
    expect(listed).toEqual(logged.sort());
    expect(listed).toEqual(expect.arrayContaining(acknowledged));
    await expectStreamToEqualLog();
  });

  it('goes on answering devices with Postgres and NATS down, and recovers by itself', async () => {
    const { id: rollout_id } = await api.rollOut({ hardware, version: '1' }, 100);
    await answers(api, [hardware, 'd'], '1');

    await Promise.all([postgres.stop('SIGKILL'), nats.stop('SIGKILL')]);
    await eventually(async () =>
      expectProblem(await request(`${storage.storageUrl}/readyz`), 503, 'unavailable', /Postgres/),
    );
    expectProblem(await api.send('POST rollout/pause', { rollout_id }), 503, 'unavailable', /Postgres/);
    expect(await api.poll(hardware, 'd')).toMatchObject({ status: 200 });

    await Promise.all([postgres.start(), nats.start()]);
    await eventually(() => api.ok('POST rollout/pause', { rollout_id }));
    await answers(api, [hardware, 'd'], 204);
  });

  it.each(['postgres', 'nats'])('holds every device once %s has been away too long, until it is back', async (name) => {
    await api.rollOut({ hardware, version: '1' }, 100);
    await edge.program.stop();
    await sandbox.serve(['updater-edge'], { ...edge.env, PAWL_EDGE_MAX_STALENESS: '2' });
    await answers(api, [hardware, 'd'], '1');

    const server = { postgres, nats }[name];
    await server.stop();
    await answers(api, [hardware, 'd'], 204);
    await server.start();
    await answers(api, [hardware, 'd'], '1');
  });

  it("doesn't let an edge answer before it knows that it has caught up", async () => {
    await api.rollOut({ hardware, version: '1' }, 100);
    await answers(api, [hardware, 'd'], '1');
    await Promise.all([edge.program.stop(), storage.program.stop()]);

    await sandbox.launch(['updater-edge'], edge.env);
    await eventually(async () => expect((await request(`${edge.updaterUrl}/healthz`)).status).toBe(200));
    expectProblem(await request(`${edge.updaterUrl}/readyz`), 503, 'unavailable');
    expectProblem(await api.poll(hardware, 'd'), 503, 'unavailable', /catching up/);
    await restartStorage();
    await answers(api, [hardware, 'd'], '1');
  });
});
