import { setTimeout as sleep } from 'node:timers/promises';
import { routes, type Shipment } from '@pawl/api';
import type { StorageClient } from '../client/storage-client.ts';
import { describeStatus, statusOf, type Status } from '../commands/rollout-status.ts';
import { LiveLines } from '../terminal/live-lines.ts';
import { report, say, suggest, warn } from '../terminal/output.ts';
import { mayPass } from '../uploading/retrying.ts';

const LOOK_EVERY_MS = 1000;

/** They are public. 1 is any error. */
const EXIT_CODES: Partial<Record<Shipment['state'], number>> = { stopped: 3, cancelled: 4, superseded: 4 };

interface Flags {
  wait?: boolean;
  percent?: number;
}

/** Sends a shipment, follows it if asked to, and tells a person or a script how it stands. */
export async function conclude(
  client: StorageClient,
  send: () => Promise<Shipment>,
  { wait, percent }: Flags,
): Promise<void> {
  let shipment = await send();
  if (wait && shipment.state === 'needs-approval') {
    say(shipment.detail);
    await awaitApproval(client, shipment.rollout_ids);
    shipment = await send();
  }
  if (shipment.state === 'dry-run') return report(shipment, `${shipment.detail} Nothing was changed.`);
  const hasPlan = !['active', 'paused', 'superseded'].includes(shipment.state) && percent === undefined;
  if (wait && !hasPlan) warn('No plan moves this rollout, so --wait has no end to wait for.');
  else if (wait) shipment = { ...shipment, ...(await follow(client, shipment.rollout_ids)) };

  const { rollout_ids: ids, state, detail } = shipment;
  const names = `${ids.length > 1 ? 'Rollouts' : 'Rollout'} ${new Intl.ListFormat('en').format(ids.map(String))}`;
  report(shipment, `${names}: ${state}. ${detail}`);
  if (state === 'needs-approval' && percent !== undefined) {
    throw new Error(
      `Nothing has started (needs-approval). Once rollout ${String(ids[0])} is approved, run this again.`,
    );
  }
  if (state === 'waiting' || state === 'active') suggest(`rollout status --rollout-id ${String(ids[0])} --watch`);
  if (state === 'stopped') suggest(`rollout status --rollout-id ${String(ids[0])}`);
  process.exitCode = EXIT_CODES[state];
}

function awaitApproval(client: StorageClient, ids: number[]): Promise<true> {
  const waits = async (rollout_id: number): Promise<boolean> => {
    const [rollout] = await client.call(routes.listRollouts, { rollout_id });
    return !!rollout?.needs_approval && (await client.call(routes.planStatus, { rollout_id })).state !== 'cancelled';
  };
  return until(async () => !(await Promise.all(ids.map(waits))).includes(true) || undefined);
}

async function follow(client: StorageClient, ids: number[]): Promise<Pick<Shipment, 'state' | 'detail'>> {
  const lines = new LiveLines();
  let logged = '';
  return until(async () => {
    const statuses = await Promise.all(ids.map((id) => statusOf(client, id)));
    const { state, detail, settled } = (statuses[0] as Status).plan;
    const news = `${statuses.map(inOneLine).join('; ')} (${state})`;
    // A log gets no line for each second of a soak.
    if (process.stderr.isTTY) lines.show(...describeStatus(...statuses));
    else if (news !== logged) say(`${(logged = news)}. ${detail}`);
    return state === 'stopped' || state === 'cancelled' || (state === 'done' && settled)
      ? { state, detail }
      : undefined;
  });
}

function inOneLine({ slot, version, percent, offered, eligible, updated, failed, silent }: Status): string {
  return `${slot} ${version} at ${percent}%: ${offered} of ${eligible} offered, ${updated} updated, ${failed} failed, ${silent} silent`;
}

/** A plan outlasts restarts of the server, so the wait does too. */
async function until<Result>(look: () => Promise<Result | undefined>): Promise<Result> {
  for (let trouble = ''; ; await sleep(LOOK_EVERY_MS)) {
    try {
      const result = await look();
      if (result !== undefined) return result;
      trouble = '';
    } catch (error) {
      if (!mayPass(error)) throw error;
      if (!trouble) say(`Still waiting. ${(trouble = (error as Error).message)}`);
    }
  }
}
