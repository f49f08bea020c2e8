import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { eventually } from '@pawl/test-servers';

export const SECRET_PATH = '/services/T000/hush-hush';

/** A server on loopback that keeps what it is sent. Replace `answer` to make it misbehave. */
export async function startReceiver(sandbox) {
  const receiver = {
    requests: [],
    answer: (response) => response.end(),
    got: (count) =>
      eventually(() => {
        expect(receiver.requests.length).toBeGreaterThanOrEqual(count);
        return receiver.requests;
      }),
  };
  const server = createServer(async (request, response) => {
    const body = await text(request);
    receiver.requests.push({ path: request.url, headers: request.headers, body, json: JSON.parse(body) });
    receiver.answer(response);
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  sandbox.adopt({ stop: async () => server.close().closeAllConnections() });
  receiver.origin = `http://127.0.0.1:${server.address().port}`;
  receiver.url = receiver.origin + SECRET_PATH;
  return receiver;
}
