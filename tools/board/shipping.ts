import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import type { DeviceCount, Shipment } from '@pawl/api';
import { eventually, PAWL, Program } from '@pawl/test-servers';
import { HARDWARE, type Fault } from './image/firmware.ts';
import type { Lab } from './lab.ts';

/** One command takes two slots to the board. A bad release exits with 3, and a chat channel hears of it. */
export async function shipsTwoSlots(lab: Lab): Promise<void> {
  const board = await lab.start({ settings: { PAWL_WEBHOOK_ALLOW: '127.0.0.1' } });
  const messages = await chatChannel(lab);
  await board.until('poll', async () => {
    const { devices } = await lab.api.ok<DeviceCount>('GET fleet/count', { hardware: HARDWARE });
    return devices > 0 || sleep(1000, undefined);
  });

  assert.deepEqual(await ship(lab, '2.0'), [0, 'done']);
  await lab.expectRunning('B', '2.0', '2.0');
  assert.deepEqual(board.boots, ['A', 'B']);

  assert.deepEqual(await ship(lab, '3.0', 'panic'), [3, 'stopped']);
  await lab.expectRunning('B', '2.0', '2.0');
  await eventually(() => assert.equal(messages.filter((message) => message.includes('The guard paused')).length, 2));
}

async function ship(lab: Lab, version: string, fault?: Fault): Promise<[number | null, string]> {
  const rootfs = await lab.bundles.rootfs(lab.sandbox.path('rootfs.raucb'), {
    agent: lab.options.agent,
    version,
    fault,
  });
  const appfs = await lab.bundles.appfs(lab.sandbox.path('appfs.raucb'), version);
  const flags = `--hardware ${HARDWARE} --branch stable --steps 100 --max-failure-rate 0 --wait`.split(' ');
  const cli = lab.sandbox.adopt(new Program([...PAWL, 'ship', ...flags, rootfs, `appfs=${appfs}`], lab.api.server.env));
  const code = await cli.exited;
  return [code, cli.stdout ? (JSON.parse(cli.stdout) as Shipment).state : cli.stderr];
}

async function chatChannel(lab: Lab): Promise<string[]> {
  const messages: string[] = [];
  const server = createServer((request, response) => {
    void text(request).then((body) => response.end(String(messages.push(body))));
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  lab.sandbox.adopt({ stop: () => Promise.resolve(server.close().closeAllConnections()) });
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
  await lab.pawl('webhook', 'add', '--url', url, '--format', 'slack');
  return messages;
}
