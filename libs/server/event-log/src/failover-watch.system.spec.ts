import { describeWith, Sandbox } from '@pawl/test-servers';
import { TcpRelay } from '@pawl/test-servers/tcp-relay';
import { sql } from 'kysely';
import { EventLog, isDatabaseOutage } from './index.ts';

describeWith(['postgres'], 'a connection that has long been waiting', () => {
  const sandbox = new Sandbox();
  let server, relay, log;

  beforeAll(async () => {
    server = await sandbox.postgres();
    const url = new URL(server.url);
    relay = await sandbox.adopt(new TcpRelay(Number(url.port))).start();
    url.port = relay.port;
    log = await EventLog.open(url.href, 1);
    sandbox.adopt({ stop: () => log.close() });
  });
  afterAll(() => sandbox.close());

  it('is left alone while its server is the same', async () => {
    expect((await sql`select 1 as one, pg_sleep(6)`.execute(log.db)).rows).toMatchObject([{ one: 1 }]);
  });

  it('is ended once another server answers, and the pool goes on there', async () => {
    const head = await log.head();
    relay.silence();
    await server.start();
    const failure = await log.head().catch((error) => error);
    expect([failure.message, isDatabaseOutage(failure)]).toEqual([expect.stringContaining('has taken over'), true]);
    expect(await log.head()).toEqual(head);
  });
});
