import { jest } from '@jest/globals';
import { describeWith, eventually, Sandbox } from '@pawl/test-servers';
import { NatsServer } from '@pawl/test-servers/nats-server';
import { TcpRelay } from '@pawl/test-servers/tcp-relay';
import { useBusParts } from './bus.fixture.ts';
import { connectBus, LOG_STREAM, MIB } from './index.ts';
import { pull } from './pull.ts';

describeWith(['nats'], 'the bus reconnects', () => {
  const sandbox = new Sandbox();
  let nats, relay, bus, reconnects;

  beforeEach(async () => {
    nats = await sandbox.adopt(new NatsServer(sandbox.path('nats'))).start({});
    relay = await sandbox.adopt(new TcpRelay(nats.port)).start();
    bus = await connectBus(`nats://127.0.0.1:${relay.port}`);
    reconnects = 0;
    void (async () => {
      for await (const { type } of bus.status()) if (type === 'reconnect') reconnects++;
    })();
  });
  afterEach(async () => {
    jest.restoreAllMocks();
    await Promise.all([bus.close(), sandbox.close()]);
  });

  it('after the clock was put back', async () => {
    const { now } = Date;
    jest.spyOn(Date, 'now').mockImplementation(() => now() - 5 * 3_600_000);
    await nats.start({});
    await eventually(() => expect(reconnects).toBeGreaterThan(0));
  });

  it('from a silent server, with more to send than the socket holds', async () => {
    relay.silence();
    for (let count = 0; count < 64; count++) bus.publish('nobody', Buffer.alloc(MIB / 2));
    await eventually(() => expect(reconnects).toBeGreaterThan(0));
  });
});

describeWith(['nats'], 'a consumer that answers, but is given no more events', () => {
  const parts = useBusParts();

  it('is replaced', async () => {
    await parts.connect((await parts.sandbox.nats()).url);
    parts.log.append(1);
    parts.relay();
    // While the follower is busy with the first event, the second is taken from its consumer.
    const positions = parts.follow(async ({ position }) => {
      if (position > 1) return;
      const idle = await eventually(async () => {
        const [info] = await Array.fromAsync(parts.manager.consumers.list(LOG_STREAM));
        expect(info.num_waiting).toBe(0);
        return info;
      });
      parts.log.append(1);
      await parts.holds(2);
      await Array.fromAsync(pull(parts.bus, idle, { count: 1, waitMs: 2000 }));
    });
    await eventually(() => expect(positions).toEqual([1, 2]));
    await parts.warns(/is not given event 2/);
  });
});
