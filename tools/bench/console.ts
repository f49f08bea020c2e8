import { join } from 'node:path';
import type { Sandbox } from '@pawl/test-servers';
import { launchBrowser } from '@pawl/test-servers/browser';
import type { Browser, Page } from 'playwright-core';
import { percentile, type Figure } from './figure.ts';
import { hardware, idOf, knownFleet, type KnownFleet } from './known-fleet.ts';

const SMALL = 10_000;
const LARGE = 1_000_000;
const ROUNDS = 7;
/** How much more a hundred times the devices may cost. */
const GOAL = 2;

interface Cost {
  ms: number;
  longestTaskMs: number;
  largestAnswerBytes: number;
  elements: number;
}

type Step = [what: string, act: (page: Page, fleet: KnownFleet) => Promise<unknown>, shows: string];

const click = (name: string) => (page: Page) => page.getByRole('button', { name, exact: true }).click();
const search = (text: string) => (page: Page) => page.getByLabel('Search by id').fill(text);

const STEPS: Step[] = [
  ['The overview', (page) => page.goto('/'), 'Experiment'],
  ['A rollout', (page, { rollout_id }) => page.goto(`/rollouts/${rollout_id}`), 'BOOT_FAILED'],
  ['The count before expanding', click('Expand'), 'This sends firmware to'],
  ['The list of devices', (page) => page.goto('/devices'), 'Next page'],
  ['Its next page', click('Next page'), 'Next page'],
  ['A search that finds a device', search(idOf(777).slice(0, 6)), idOf(777)],
  ['A search that finds none', search('zz'), 'No device matches'],
  ['One device', (page) => page.goto(`/devices/${hardware}?id=${idOf(777)}`), 'Why this version'],
  ['The history', (page) => page.goto('/history'), 'rootfs 2'],
];

/** The same walk through the console in Chromium, by turns on a small fleet and on a million devices. */
export async function consoleViews(sandbox: Sandbox): Promise<Figure[]> {
  const fleets = [await knownFleet(sandbox, SMALL), await knownFleet(sandbox, LARGE)] as const;
  const browser = await launchBrowser(sandbox);
  const [smallTab, largeTab] = [await signIn(browser, fleets[0]), await signIn(browser, fleets[1])];
  const [small, large]: [Cost[][], Cost[][]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    small.push(await walk(smallTab, fleets[0]));
    large.push(await walk(largeTab, fleets[1]));
  }

  const compare = (what: string, unit: string, of: (walked: Cost[]) => number): Figure => {
    const [few, many] = [percentile(small.map(of), 50), percentile(large.map(of), 50)];
    const growth = many === few ? 1 : many / few;
    return {
      what,
      value: `${many.toFixed(0)} ${unit}, ${growth.toFixed(2)} × that with ${SMALL.toLocaleString('en')} devices`,
      goal: { text: `${GOAL} × or less`, isMet: growth <= GOAL },
    };
  };
  const most = (key: keyof Cost) => (walked: Cost[]) => Math.max(...walked.map((cost) => cost[key]));
  return [
    ...STEPS.map(([what], index) => compare(what, 'ms', (walked) => Number(walked[index]?.ms))),
    compare('The longest that the page is blocked', 'ms', most('longestTaskMs')),
    compare('The largest answer', 'bytes', most('largestAnswerBytes')),
    compare('The largest page', 'elements', most('elements')),
  ];
}

async function signIn(browser: Browser, { api, storageUrl }: KnownFleet): Promise<Page> {
  const page = await browser.newPage({ baseURL: storageUrl });
  await page.addInitScript({ path: join(import.meta.dirname, 'console-probe.js') });
  await page.goto(`/#code=${(await api.ok<{ code: string }>('POST auth/link')).code}`);
  await page.getByRole('button', { name: 'Sign out' }).waitFor();
  return page;
}

async function walk(page: Page, fleet: KnownFleet): Promise<Cost[]> {
  const costs = [];
  for (const [, act, shows] of STEPS) {
    await act(page, fleet);
    costs.push(await page.evaluate<Cost>(`costToShow(${JSON.stringify(shows)})`));
  }
  // An open view goes on asking, which would weigh on the other fleet's turn.
  await page.goto('about:blank');
  return costs;
}
