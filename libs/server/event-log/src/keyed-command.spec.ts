import { describeWith, Sandbox } from '@pawl/test-servers';
import { sql } from 'kysely';
import { deleteExpiredKeys, EventLog, KeyedCommand, KeyReused } from './index.ts';

const created = (branch) => [{ type: 'branch.created', data: { branch } }];

describeWith(['postgres'], 'a command with a key', () => {
  const sandbox = new Sandbox();
  let log;
  let key = 0;

  beforeAll(async () => (log = await EventLog.open((await sandbox.postgres()).url)));
  beforeEach(() => void key++);
  afterAll(() => log.close().then(() => sandbox.close()));

  async function begun(fingerprint = 'same') {
    const command = new KeyedCommand(log, { actor: 'ada', key: String(key), fingerprint: async () => fingerprint });
    await command.begin();
    return command;
  }
  const decide = (command, decision) => command.run(() => log.execute('ada', decision));

  it.each([
    ['would append', () => created('late')],
    ['finds nothing to change', () => []],
    ['is refused', () => Promise.reject(new Error('It exists'))],
  ])("hands the winner's events to a racing try that %s", async (_, decision) => {
    const [winner, loser] = [await begun(), await begun()];
    const events = await decide(winner, () => created('first'));
    expect(await decide(loser, decision)).toEqual(events);
    expect((await log.head()).position).toBe(events[0].position);
  });

  it('refuses another request that races for the key', async () => {
    const [winner, loser] = [await begun(), await begun('other')];
    await decide(winner, () => []);
    const head = await log.head();
    await expect(decide(loser, () => created('late'))).rejects.toThrow(KeyReused);
    expect(await log.head()).toEqual(head);
  });

  it('goes on from the decision at which an earlier try ended', async () => {
    const first = await decide(await begun(), () => created('one'));
    const both = async () => [
      await log.execute('ada', () => created('x')),
      await log.execute('ada', () => created('two')),
    ];
    expect(await (await begun()).run(both)).toMatchObject([first, created('two')]);
  });

  it("lends its key neither to work that outlives it nor to another actor's", async () => {
    await decide(await begun(), () => created('first'));
    const { promise: over, resolve } = Promise.withResolvers();
    let later;
    const others = await (
      await begun()
    ).run(() => {
      later = over.then(() => log.execute('ada', () => created('later')));
      return log.execute('pawl', () => created('others'));
    });
    resolve();
    expect([others, await later]).toMatchObject([created('others'), created('later')]);
  });

  it('frees a key that has expired', async () => {
    await decide(await begun(), () => created('first'));
    await sql`update pawl_idempotency.command set expires_at = now() - interval '1 s'`.execute(log.db);
    expect(await decide(await begun('other'), () => created('again'))).toMatchObject(created('again'));
  });

  it('deletes the expired rows, however many, and no others', async () => {
    await sql`
      delete from pawl_idempotency.command;
      insert into pawl_idempotency.command (actor, key, fingerprint, expires_at)
      select 'bob', n, '', now() - interval '1 s' from generate_series(1, 2500) n`.execute(log.db);
    await decide(await begun(), () => []);
    await deleteExpiredKeys(log.db);
    expect((await sql`select actor from pawl_idempotency.command`.execute(log.db)).rows).toEqual([{ actor: 'ada' }]);
  });
});
