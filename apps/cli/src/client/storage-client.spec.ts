import { once } from 'node:events';
import { createServer } from 'node:http';
import { jest } from '@jest/globals';
import { routes } from '@pawl/api';
import { StorageClient } from './storage-client.ts';

const rollout = { rollout_id: 1, percent: 5, hardware: 'board' };
let server, client, keys, script, said;

// It stands for a proxy in front of Pawl, and does to each request what the script says.
beforeEach(async () => {
  [keys, script] = [[], []];
  said = jest.spyOn(console, 'error').mockReturnValue();
  server = createServer((request, response) => {
    keys.push(request.headers['idempotency-key']);
    const step = script.shift() ?? 200;
    if (step === 'drop') request.socket.destroy();
    else response.writeHead(step, { connection: 'close' }).end('{}');
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  client = new StorageClient({ storageUrl: `http://127.0.0.1:${server.address().port}`, ticket: async () => 't' });
});
afterEach(() => {
  server.close();
  said.mockRestore();
});

it('gives each command a key of its own, and a query none', async () => {
  for (const name of ['resumeRollout', 'resumeRollout', 'listRollouts']) await client.call(routes[name], rollout);
  expect(keys).toEqual([expect.any(String), expect.any(String), undefined]);
  expect(keys[0]).not.toBe(keys[1]);
});

it('sends a pause again, with the same key, after a lost answer and a 502', async () => {
  script = ['drop', 502];
  expect(await client.call(routes.pauseRollout, rollout)).toEqual({});
  expect(keys).toEqual([keys[0], keys[0], keys[0]]);
  expect(said.mock.calls).toEqual([[expect.stringMatching(/^Retrying. No answer/)]]);
});

it.each(['expandRollout', 'resumeRollout', 'releaseHalts', 'planRollout', 'createToken', 'rotateFleetKey', 'addPart'])(
  'sends %s only once',
  async (name) => {
    script = ['drop'];
    await expect(client.call(routes[name], rollout)).rejects.toThrow('No answer');
    expect(keys).toHaveLength(1);
  },
);

it.each([400, 409, 500])('takes a %d for an answer', async (status) => {
  script = [status];
  await expect(client.call(routes.pauseRollout, rollout)).rejects.toMatchObject({ status });
});

it('gives up on a port that drops every connection', async () => {
  script = Array(9).fill('drop');
  await expect(client.call(routes.pauseRollout, rollout)).rejects.toThrow('No answer');
  expect(keys).toHaveLength(3);
});

it('does not retry where nothing listens', async () => {
  await once(server.close(), 'close');
  await expect(client.call(routes.pauseRollout, rollout)).rejects.toThrow('ECONNREFUSED');
  expect(said).not.toHaveBeenCalled();
});
