import { hash, randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { appendFileSync, writeFileSync } from 'node:fs';
import { createServer, request as forward } from 'node:http';
import { describeWith, eventually, PAWL, Program, request } from '@pawl/test-servers';
import { runCli, usePawl } from './pawl.fixture.ts';

const PART = 8 * 2 ** 20;

describeWith(['postgres', 'nats'], 'pawl upload', () => {
  const pawl = usePawl();
  let image, path;

  beforeEach(() => {
    image = randomBytes(4 * PART + 1);
    writeFileSync((path = pawl.sandbox.path('image')), image);
  });

  /** A proxy in front of Pawl. `meddle` gets each step's name, and returns what goes wrong with it. */
  async function link(meddle = () => undefined) {
    const steps = [];
    const proxy = createServer(async (incoming, outgoing) => {
      const url = new URL(incoming.url, pawl.server.storageUrl);
      const step = url.searchParams.get('part') ?? url.pathname.split('/').at(-1);
      steps.push(step);
      const fault = await meddle(step, steps.filter((other) => other === step).length);
      if (fault === 'stall') return;
      if (fault === 'cut') return incoming.socket.destroy();
      if (fault === '502') return outgoing.writeHead(502).end('<html>');
      const upstream = forward(url, { method: incoming.method, headers: incoming.headers }, (answer) => {
        if (fault === 'lose-answer') answer.resume().on('end', () => incoming.socket.destroy());
        else answer.pipe(outgoing.writeHead(answer.statusCode, answer.headers));
      });
      incoming.pipe(upstream.on('error', () => outgoing.destroy()));
    });
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    pawl.sandbox.adopt({ stop: async () => proxy.close().closeAllConnections() });
    const env = { PAWL_URL: `http://127.0.0.1:${proxy.address().port}`, PAWL_TOKEN: pawl.api.token };
    return { env, parts: () => steps.filter((step) => /^\d/.test(step)).sort() };
  }

  const line = () => `upload --hardware ${pawl.hardware} --slot rootfs --version 1`;
  const uploads = () => pawl.api.ok('GET firmware/upload/list', { hardware: pawl.hardware });

  async function expectUploaded({ env }) {
    const result = await runCli(env, line(), path);
    expect(result).toMatchObject({ code: 0, json: { size: image.length } });
    expect(hash('sha256', (await request(result.json.url)).bytes)).toBe(hash('sha256', image));
    expect(await uploads()).toEqual([]);
    return result;
  }

  async function interruptAfterParts1And3() {
    const { env } = await link((step) => (['2', '4', '5'].includes(step) ? 'stall' : undefined));
    const cli = new Program([...PAWL, ...line().split(' '), path], env);
    await eventually(async () => expect((await uploads())[0].parts).toHaveLength(2));
    await cli.stop('SIGKILL');
  }

  it('sends parts in parallel, and shows its progress', async () => {
    const fourthBegun = Promise.withResolvers();
    const { stderr } = await expectUploaded(
      await link(async (step) => {
        if (step === '4') fourthBegun.resolve();
        if (step === '1') await fourthBegun.promise;
      }),
    );
    expect(stderr).toMatch(/100% +33.6 MB of 33.6 MB/);
  });

  it('retries through cut connections, bad gateways and lost answers', async () => {
    const faults = { start: 'lose-answer', 1: 'cut', 2: '502', 3: 'lose-answer', finish: 'lose-answer' };
    const flaky = await link((step, attempt) => (attempt === 1 ? faults[step] : undefined));
    await expectUploaded(flaky);
    expect(flaky.parts()).toEqual(['1', '1', '2', '2', '3', '3', '4', '5']);
  });

  it('resumes after kill -9, and sends only what is missing', async () => {
    await interruptAfterParts1And3();
    const second = await link();
    expect((await expectUploaded(second)).stderr).toMatch(/2 of 5 parts/);
    expect(second.parts()).toEqual(['2', '4', '5']);
  });

  it.each([
    ['rebuilt', () => Buffer.concat([image.subarray(0, PART), randomBytes(3 * PART)])],
    ['shorter', () => image.subarray(0, PART)],
  ])('starts afresh if the file is %s since', async (_, change) => {
    await interruptAfterParts1And3();
    writeFileSync(path, (image = change()));
    expect((await expectUploaded(await link())).stderr).toMatch(/Replacing the unfinished upload/);
  });

  it("leaves someone else's running upload alone", async () => {
    const { id } = await pawl.api.stage({ hardware: pawl.hardware, version: '1' }, ['theirs']);
    const { env } = await link((step, count) =>
      step === 'list' && count === 2 ? pawl.api.addPart(id, 2, 'more') : undefined,
    );
    expect(await runCli(env, line(), path)).toMatchObject({ code: 1, stderr: expect.stringMatching(/right now/) });
    expect(await uploads()).toMatchObject([{ id }]);
  });

  it('succeeds again for the same image, and refuses another under that version', async () => {
    const first = await expectUploaded(await link());
    const again = await link();
    expect([(await expectUploaded(again)).json.version_seq, again.parts()]).toEqual([first.json.version_seq, []]);
    appendFileSync(path, 'more');
    expect(await runCli(again.env, line(), path)).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/already exists/),
    });
  });

  it('registers nothing if the file changes on the way', async () => {
    const { env } = await link((step) => (step === '2' ? appendFileSync(path, 'more') : undefined));
    expect(await runCli(env, line(), path)).toMatchObject({ code: 1, stderr: expect.stringMatching(/changed while/) });
    expect(await pawl.api.ok('GET firmware/list', { hardware: pawl.hardware })).toEqual([]);
  });
});
