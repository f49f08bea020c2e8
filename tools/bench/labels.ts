import { randomBytes } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { FleetKey } from '@pawl/protocol';
import type { Sandbox } from '@pawl/test-servers';
import { signedPolls } from './edge-fleet.ts';
import { ratio, type Figure } from './figure.ts';
import { startLoneEdge } from './lone-edge.ts';
import { requireWrk, wrk } from './wrk.ts';

const ROUNDS = 9;
const SECONDS = 2;
const SELECTOR = 'region in (eu,us),rev notin (a),!lab';

/** Eight labels, in 240 combinations. */
function labelsOf(index: number): string[] {
  const [region, rev] = [['eu', 'us', 'apac'][index % 3], 'abcd'[(index >> 2) % 4]];
  const varying = [
    `region/${String(region)}`,
    `rev/${String(rev)}`,
    `site/plant-${index % 5}`,
    `ram/${512 << ((index >> 4) % 4)}`,
  ];
  return [...varying, 'modem/ec25', 'display/7in', 'customer/acme', 'power/poe'].map((label) => `+${label}`);
}

/** Two edges take turns on one core. Both have a rollout at 10%, and one's is narrowed. Every poll is recorded. */
export async function labels(sandbox: Sandbox): Promise<Figure[]> {
  requireWrk();
  const secret = randomBytes(32).toString('hex');
  const plain = (await startLoneEdge(sandbox, secret)).edge.updaterUrl;
  const narrowed = (await startLoneEdge(sandbox, secret, SELECTOR)).edge.updaterUrl;
  let devices = 0;
  async function rateOf(url: string, count: number, tokens?: typeof labelsOf): Promise<number> {
    writeFileSync(sandbox.path('requests'), signedPolls(new FleetKey(secret), devices, Math.ceil(count), tokens));
    devices += Math.ceil(count);
    const { rate } = await wrk(url, sandbox.path('requests'), SECONDS);
    await sleep(600);
    return rate;
  }

  await rateOf(narrowed, 100_000, labelsOf);
  const count = 1.6 * SECONDS * (await rateOf(plain, 100_000));
  const ratios: number[] = [];
  while (ratios.length < ROUNDS) ratios.push((await rateOf(narrowed, count, labelsOf)) / (await rateOf(plain, count)));
  return [ratio('With 8 labels and a selector, against neither', ratios, 0.85)];
}
