import { Sandbox } from '@pawl/test-servers';
import { startReceiver } from '../receiver.fixture.ts';
import { post } from './post.ts';

const sandbox = new Sandbox();
let receiver;
beforeEach(async () => void (receiver = await startReceiver(sandbox)));
afterAll(() => sandbox.close());

const send = (url, signal = new AbortController().signal) =>
  post(new URL(url), { addresses: [{ address: '127.0.0.1', family: 4 }], headers: {}, body: '{}', signal });

it('connects to the address that was checked, and looks up no name again', async () => {
  expect(await send(receiver.url.replace('127.0.0.1', 'receiver.invalid'))).toMatchObject({ status: 200 });
  expect(receiver.requests[0].headers.host).toMatch('receiver.invalid:');
});

it("doesn't wait for a body that never ends", async () => {
  receiver.answer = (response) => response.write('and so on');
  expect(await send(receiver.url)).toMatchObject({ status: 200 });
});

it('gives up on a receiver that is silent', async () => {
  const patience = new AbortController();
  receiver.answer = () => patience.abort();
  await expect(send(receiver.url, patience.signal)).rejects.toMatchObject({ name: 'AbortError' });
});

it('fails on an answer that switches protocols', async () => {
  receiver.answer = (response) => response.writeHead(101, { connection: 'upgrade', upgrade: 'other' }).end();
  await expect(send(receiver.url)).rejects.toMatchObject({ message: expect.stringMatching('without an answer') });
});
