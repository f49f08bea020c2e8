import { jest } from '@jest/globals';
import { describeWith, eventually, Sandbox } from '@pawl/test-servers';
import { NatsServer } from '@pawl/test-servers/nats-server';
import { TcpRelay } from '@pawl/test-servers/tcp-relay';
import { connectBus, MIB } from './index.ts';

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
