import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Client, describeWith, eventually, Program, SshKeyPair } from '@pawl/test-servers';
import { expectProblem, runCli, usePawl } from './pawl.fixture.ts';

describeWith(['postgres', 'nats', 'ssh'], 'signing in', () => {
  const pawl = usePawl();
  const secrets = [];
  const whoami = (ticket) => pawl.api.holding(ticket).send('GET auth/whoami');
  const admin = (line, ...extra) => runCli(pawl.server.env, line, ...extra);

  /** Someone on another machine: a home, a key in it that Pawl knows, and no data folder. */
  async function engineer(user, ...keyOptions) {
    const home = pawl.sandbox.path(user);
    const key = new SshKeyPair(join(home, '.ssh/id_work'), ...keyOptions);
    await pawl.api.ok('POST access/ssh_key/add', { user }, { json: { public_key: key.publicKey } });
    const env = {
      HOME: home,
      XDG_STATE_HOME: '',
      SSH_AUTH_SOCK: '',
      PAWL_DATA_DIR: home,
      PAWL_URL: pawl.server.storageUrl,
    };
    return { key, env, home, run: (line) => runCli(env, line) };
  }

  async function signed(key, { url = pawl.server.storageUrl, namespace } = {}) {
    const { challenge } = await pawl.api.ok('POST auth/challenge');
    return { json: { url, challenge, signature: key.sign(`${url}\n${challenge}\n`, namespace) } };
  }

  it('takes a token until it expires or is revoked', async () => {
    const { json: created } = await admin('token create --user ci --name nightly --expires-in 30d');
    secrets.push(created.token);
    expect((await whoami(created.token)).body).toMatchObject({ user: 'ci', grants: [] });
    expect((await admin('token list --user ci')).json).toEqual([{ ...created, token: undefined }]);

    const pasted = await pawl.api.send('POST access/token/revoke', { id: created.token });
    expect([pasted.status, String(pasted.bytes)]).toEqual([400, expect.not.stringContaining('pawl_')]);
    expect((await admin('token revoke', created.token)).json.status).toBe('revoked');
    expectProblem(await whoami(created.token), 401, 'unauthorized', /is revoked/);

    const { token } = await pawl.api.ok('POST access/token/create', { user: 'ci', lifetime_ms: 1 });
    await eventually(async () => expectProblem(await whoami(token), 401, 'unauthorized', /is expired/));
  });

  it('takes a signed challenge once, though two send it at once', async () => {
    const { key } = await engineer('ada');
    const body = await signed(key);
    const [first, second] = (await Promise.all([1, 2].map(() => pawl.api.send('POST auth/ssh', {}, body)))).sort(
      (a, b) => a.status - b.status,
    );
    secrets.push(first.body.ticket, body.json.challenge);
    expect((await whoami(first.body.ticket)).body.user).toBe('ada');
    expectProblem(second, 401, 'unauthorized', /has been used/);

    await pawl.api.ok('DELETE access/ssh_key/remove', { fingerprint: key.fingerprint });
    expectProblem(await whoami(first.body.ticket), 401, 'unauthorized', /has ended/);
    await pawl.api.ok('POST access/ssh_key/add', { user: 'ada' }, { json: { public_key: key.publicKey } });
    expectProblem(await whoami(first.body.ticket), 401, 'unauthorized', /has ended/);
  });

  it('refuses a signature that was made for anything else', async () => {
    const { key } = await engineer('bob');
    const refused = async (body, detail) =>
      expectProblem(await pawl.api.send('POST auth/ssh', {}, body), 401, 'unauthorized', detail);
    const [one, other] = [await signed(key), await signed(key)];
    await refused({ json: { ...one.json, challenge: other.json.challenge } }, /doesn't match/);
    await refused({ json: { ...one.json, challenge: one.json.challenge.replace('-', '-9') } }, /not this instance's/);
    await refused(await signed(key, { namespace: 'git' }), /-n pawl-login/);
    await refused(await signed(key, { url: 'https://another.example.com' }), /PAWL_STORAGE_URL/);
    await refused(await signed(new SshKeyPair(pawl.sandbox.path('stranger'))), /is nobody's/);
    expectProblem(
      await pawl.api.send('POST auth/redeem', {}, { json: { code: one.json.challenge } }),
      401,
      'unauthorized',
    );
  });

  it('lets the CLI sign in by itself, keep the ticket, and renew it', async () => {
    const { run, home } = await engineer('cy');
    new SshKeyPair(join(home, '.ssh/id_another'));
    const logins = async () => (await pawl.api.ok('GET log/list', { type: 'login.started', actor: 'cy' })).length;
    expect([(await run('whoami')).json.user, (await run('whoami')).json.user, await logins()]).toEqual(['cy', 'cy', 1]);

    const folder = join(home, '.local/state/pawl');
    const file = join(folder, readdirSync(folder)[0]);
    expect(statSync(file).mode & 0o777).toBe(0o600);
    await pawl.api.holding(JSON.parse(readFileSync(file, 'utf8')).ticket).ok('POST auth/logout');
    expect([(await run('whoami')).json.user, await logins()]).toEqual(['cy', 2]);
    writeFileSync(file, '{"damaged');
    expect([(await run('whoami')).json.user, await logins()]).toEqual(['cy', 3]);
  });

  it('signs with a key that only ssh-agent has', async () => {
    const { key, env, home, run } = await engineer('dee', '-t', 'ecdsa');
    env.SSH_AUTH_SOCK = join(home, 'agent');
    await pawl.sandbox.adopt(new Program(['ssh-agent', '-D', '-a', env.SSH_AUTH_SOCK])).waitFor(/SSH_AUTH_SOCK/);
    await new Program(['ssh-add', key.path], env).exited;
    rmSync(join(home, '.ssh'), { recursive: true });
    expect((await run('login')).json.user).toBe('dee');
  });

  it('never falls back to the admin token for someone who has signed in as themselves', async () => {
    const { key, env, run } = await engineer('eve');
    env.PAWL_DATA_DIR = pawl.server.env.PAWL_DATA_DIR;
    expect((await run('whoami')).json.user).toBe('admin');
    await run(`login --key ${key.path}`);
    expect((await run('whoami')).json.user).toBe('eve');
    await admin('ssh-key remove', key.fingerprint);
    expect(await run('whoami')).toMatchObject({ code: 1, stderr: expect.stringMatching(/is nobody's/) });
    await run('logout');
    expect((await run('whoami')).json.user).toBe('admin');
  });

  it("says what is wrong with a key, and doesn't send a private one", async () => {
    const { key, run, home } = await engineer('fay', '-N', 'a passphrase');
    expect((await run('login')).stderr).toMatch(/ssh-add it first/);
    expect((await admin('ssh-key add --user fay', key.path)).stderr).toMatch(/is a private key/);
    expect((await admin('ssh-key add --user another', `${key.path}.pub`)).stderr).toMatch(/is fay's/);
    rmSync(join(home, '.ssh'), { recursive: true });
    expect((await run('whoami')).stderr).toMatch(/no ssh key.*Set PAWL_TOKEN/);
  });

  it('signs a browser in by a link, once, and for no longer than the ticket that made it', async () => {
    const redeem = (url) => pawl.api.send('POST auth/redeem', {}, { json: { code: /#code=(\S+)/.exec(url)[1] } });
    expect((await redeem(pawl.server.program.stdout)).body.user).toBe('admin');
    expectProblem(await redeem(pawl.server.program.stdout), 401, 'unauthorized', /has been used/);

    const { token } = await pawl.api.as('gus');
    const link = async () => (await runCli({ ...pawl.server.env, PAWL_TOKEN: token }, 'console')).json.url;
    const [{ body: session }, unused] = [await redeem(await link()), await link()];
    secrets.push(session.ticket);
    expect((await whoami(session.ticket)).body.user).toBe('gus');
    expectProblem(await pawl.api.holding(session.ticket).send('POST auth/link'), 403, 'forbidden');
    await admin('token revoke', token);
    expectProblem(await whoami(session.ticket), 401, 'unauthorized', /has ended/);
    expectProblem(await redeem(unused), 401, 'unauthorized', /has ended/);
  });

  it("keeps the last admin, and recovers on the host, while Pawl runs and while it doesn't", async () => {
    const removeAdmin = (api, user) => api.send('POST access/revoke', { user, role: 'admin' });
    await pawl.api.ok('POST access/grant', { user: 'has-no-key', role: 'admin' });
    await pawl.api.ok('POST access/grant', { group: 'has-no-provider', role: 'admin' });
    expectProblem(await removeAdmin(pawl.api, 'admin'), 400, 'last-admin');

    const hal = await pawl.api.as('hal', { role: 'admin' });
    const outcomes = await Promise.all([removeAdmin(pawl.api, 'admin'), removeAdmin(hal, 'hal')]);
    expect(outcomes.map(({ status }) => status).sort()).toEqual([200, 400]);
    if (outcomes[0].status === 400) await removeAdmin(await pawl.api.as('hal', { role: 'admin' }), 'admin');
    expectProblem(await pawl.api.send('GET hardware/list'), 403, 'forbidden');

    const lost = pawl.api.token;
    secrets.push(lost);
    expect((await admin('access recover')).json).toMatchObject({ replaced: true });
    expect((await whoami(lost)).status).toBe(401);
    pawl.api = new Client(pawl.server);
    expect((await pawl.api.ok('GET auth/whoami')).grants).toMatchObject([{ role: 'admin', created_by: 'pawl' }]);

    const server = await pawl.sandbox.serve([], { PAWL_DATA_DIR: pawl.sandbox.path('stopped') });
    const onlyAdmin = await new Client(server).as('hal', { role: 'admin' });
    await removeAdmin(onlyAdmin, 'admin');
    const [{ id }] = await onlyAdmin.ok('GET access/token/list');
    expectProblem(await onlyAdmin.send('POST access/token/revoke', { id }), 400, 'last-admin');
    await server.program.stop();
    expect((await runCli(server.env, 'access recover')).code).toBe(0);
    expect(await new Client(await pawl.sandbox.serve([], server.env)).ok('GET hardware/list')).toEqual([]);
  });

  it('says so when a revoked right stays through a wider grant', async () => {
    await pawl.api.as('jo', { role: 'releaser' });
    await pawl.api.ok('POST access/grant', { user: 'jo', role: 'releaser', hardware: pawl.hardware });
    const { stderr } = await admin(`access revoke --user jo --hardware ${pawl.hardware}`);
    expect(stderr).toMatch('They keep that right, as releaser on every hardware.');
  });

  it('repeats no secret that is given where a file or an id belongs', async () => {
    const { env, home } = await engineer('ivy');
    const text = readFileSync(join(home, '.ssh/id_work'), 'utf8');
    const results = await Promise.all([
      runCli({ ...env, PAWL_SSH_KEY: text }, 'whoami'),
      runCli(env, 'login --key', text),
      admin('ssh-key add --user ivy', text),
      admin('fleet-key retire --key-id', text.split('\n')[1]),
    ]);
    expect(results.map(({ code }) => code)).toEqual([1, 1, 1, 1]);
    expect(JSON.stringify(results)).not.toContain(text.split('\n')[1].slice(0, 30));
  });

  it('has put none of those secrets in an event or a log line', async () => {
    const { key } = await pawl.api.ok('POST device/key', { hardware: pawl.hardware, deviceid: 'a' });
    const fleetKey = readFileSync(join(pawl.server.env.PAWL_DATA_DIR, 'fleet-key'), 'utf8').trim();
    const written = String((await pawl.api.send('GET log/export')).bytes) + pawl.server.program.output;
    const all = [...secrets, pawl.api.token, key, fleetKey];
    expect(all.filter((secret) => written.includes(secret.slice(-32)))).toEqual([]);
    expect(written).toMatch(/"fleet_key.adopted"/);
  });
});
