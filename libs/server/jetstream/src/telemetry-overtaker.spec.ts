import { describeWith, eventually, Sandbox } from '@pawl/test-servers';
import { account, NatsServer } from '@pawl/test-servers/nats-server';
import { upTo, useBusParts } from './bus.fixture.ts';
import { FLEET_CONSUMER, replayTelemetry, telemetryBacklog, TelemetryConsumer, TelemetryPublisher } from './index.ts';

const ACCOUNTS = { order: {}, replay: {}, failing: {}, crowded: { max_consumers: 1 } };
const hardware = 'board';

describeWith(['nats'], 'reports behind a backlog of polls', () => {
  const shared = new Sandbox();
  const parts = useBusParts();
  let nats;
  beforeAll(async () => {
    const accounts = Object.entries(ACCOUNTS).map(([name, limits]) => [name, account(name, limits)]);
    nats = await shared.adopt(new NatsServer(shared.path())).start({ accounts: Object.fromEntries(accounts) });
  });
  afterAll(() => shared.close());

  /** Each poll fills a batch. A report follows the fourth and the sixth. */
  async function givenBacklog(name) {
    await parts.connect(nats.url(name));
    const telemetry = new TelemetryPublisher(parts.bus);
    for (const n of upTo(7)) {
      const polls = [{ hardware, deviceid: `p${n}`, at: 0, slots: [] }];
      await telemetry.publish('devices.polled', { polls, heard: [], filler: 'x'.repeat(600_000) });
      const devices = [{ hardware, deviceid: `r${n}`, instance: 'a', reports: [] }];
      if (n === 4 || n === 6) await telemetry.publish('devices.reported', { devices });
    }
  }

  function intake(beforeAhead = () => undefined) {
    const stored = [];
    const store = async (batch) => {
      for (const { data } of batch)
        stored.push(...(data.polls ?? data.devices).map(({ deviceid }) => deviceid), ...(data.heard ?? []));
    };
    const sink = { store, storeAhead: async (batch) => store(beforeAhead() ?? batch), isPoison: () => false };
    parts.sandbox.adopt(new TelemetryConsumer(parts.bus, FLEET_CONSUMER, sink).start());
    return stored;
  }
  const caughtUp = () => eventually(async () => expect(await telemetryBacklog(parts.bus)).toBe(0));

  it('wait for one batch, and in their turn tell only what was heard', async () => {
    await givenBacklog('order');
    const stored = intake();
    await caughtUp();
    expect(stored.join(' ')).toBe('p1 r4 r6 p2 p3 p4 board p5 p6 board p7');
  });

  it('are stored again in a replay', async () => {
    await givenBacklog('replay');
    const stored = intake();
    await caughtUp();
    stored.length = 0;
    await replayTelemetry(parts.bus);
    await eventually(() => expect(stored).toEqual(expect.arrayContaining(['r4', 'r6', 'p7'])));
  });

  it('are not lost when storing them fails', async () => {
    await givenBacklog('failing');
    let failures = 1;
    const stored = intake(() => {
      if (failures-- > 0) throw new Error('not now');
    });
    await caughtUp();
    expect([failures < 1, stored]).toEqual([true, expect.arrayContaining(['r4', 'r6'])]);
  });

  it('come in their turn, with a warning, where no second consumer is allowed', async () => {
    await givenBacklog('crowded');
    const stored = intake();
    await caughtUp();
    expect(stored.join(' ')).toBe('p1 p2 p3 p4 r4 p5 p6 r6 p7');
    await parts.warns(/Reports wait behind polls.*max_consumers/);
  });
});
