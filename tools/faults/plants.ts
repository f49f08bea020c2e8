import { globSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { jetstreamManager } from '@nats-io/jetstream';
import { TELEMETRY_STREAM } from '@pawl/jetstream';
import { eventually } from '@pawl/test-servers';
import { checkActions } from './check-actions.ts';
import { poll } from './devices.ts';
import type { FaultKind } from './faults.ts';
import { now, type Property } from './history.ts';
import { CANARY } from './load.ts';
import type { Need } from './machine.ts';
import type { Flow } from './network.ts';
import { restorePostgres } from './postgres-faults.ts';
import { noteCutOff, type Injection, type Scene } from './scene.ts';

/** Something that Pawl can't survive, done to a real run. A checker that lets it pass is broken. */
export interface Plant extends FaultKind {
  breaks: Property;
}

function plant(breaks: Property, name: string, inject: Injection, needs: Need[] = []): Plant {
  return { breaks, name, inject, needs, images: 'folder' };
}

export const PLANTS: Plant[] = [
  plant('command-lost', 'delete the images', ({ deployment }) => {
    for (const image of globSync(join(deployment.dataFolder, '**/images/*-*'))) rmSync(image);
    return Promise.resolve();
  }),

  plant('report-lost', 'purge reports that wait to be stored', async ({ deployment, history }) => {
    await deployment.kill('fleet');
    const since = now();
    await until(() => history.reports.some(({ sentAt }) => sentAt > since));
    await (await jetstreamManager(deployment.backends.bus)).streams.purge(TELEMETRY_STREAM);
    await deployment.start('fleet');
  }),

  plant('applied-twice', 'repeat a command behind its sender', async ({ load, history }) => {
    const { hardware, effect } = await eventually(() => {
      const move = history.commands.find((one) => one.effect.type === 'branch.devices_added' && one.acknowledgedAt);
      if (!move) throw new Error('No device was moved.');
      return move;
    });
    const device = { hardware, deviceid: String(effect.data.deviceids) };
    // Or the repeat would find nothing to change.
    await load.api.send('DELETE branch/remove_device', device);
    await load.api.ok('POST branch/add_device', { ...device, branch: 'testing' });
  }),

  plant('wrong-refusal', 'make Postgres reject every event', async ({ deployment, history }) => {
    const { postgres } = deployment.backends;
    await postgres.query('alter table pawl_log.event add constraint planted check (false) not valid');
    await until(() => history.commands.some(({ attempts }) => attempts.some(({ status }) => status === 500)));
    await postgres.query('alter table pawl_log.event drop constraint planted');
  }),

  plant(
    'wrong-answer',
    'let a cut-off edge miss commands',
    (scene) => withTrustingEdge(scene, () => offerIsSeen(scene)),
    ['network'],
  ),

  plant(
    'downgrade',
    'let a device get ahead of a cut-off edge',
    (scene) => withTrustingEdge(scene, () => overtake(scene)),
    ['network'],
  ),

  plant(
    'restore-unnoticed',
    'restore Postgres behind a cut-off edge',
    (scene) => withTrustingEdge(scene, () => restorePostgres(scene)),
    ['network'],
  ),

  plant('unstable-action', 'forget the actions of DDI devices', async ({ deployment, history }) => {
    await eventually(async () => {
      await deployment.backends.postgres.query('delete from pawl_hawkbit.action');
      if (checkActions(history).next().done) throw new Error('No device got a new id.');
    });
  }),

  plant('no-recovery', 'end a service that nobody restarts', async ({ deployment }) => {
    await deployment.life('planner-2').server.program.stop('SIGKILL');
  }),
];

/** An edge that never doubts its log is cut off from NATS. */
async function withTrustingEdge({ deployment, load, history }: Scene, meanwhile: () => Promise<void>): Promise<void> {
  await deployment.kill('edge-1');
  await deployment.start('edge-1', { PAWL_EDGE_MAX_STALENESS: '86400' });
  await load.provePawlWorks();
  const life = deployment.life('edge-1');
  const flows = deployment.backends.nats.nodes.map((node): Flow => [node, deployment.host('edge-1')]);
  load.unawaited.add('edge-1');
  await deployment.network.cut(flows, () => noteCutOff(history, { edge: life.record.name }, meanwhile));
  load.unawaited.clear();
}

async function offerIsSeen({ deployment, history }: Scene): Promise<void> {
  const stale = now() + history.maxStalenessMs;
  await until(() => deployment.life('edge-1').record.polls.some(({ sentAt, offered }) => sentAt > stale && offered));
}

/** The canary takes a new version from the other edge, sooner than any real device could. */
async function overtake({ deployment, load }: Scene): Promise<void> {
  await load.provePawlWorks();
  const { polls } = deployment.life('edge-2').record;
  const installed = polls.findLast(({ hardware, offered }) => hardware === CANARY.hardware && offered)?.offered;
  const life = deployment.life('edge-1');
  life.record.polls.push(await poll(load.api, life, { ...CANARY, installed }, 0));
}

function until(isSo: () => boolean): Promise<void> {
  return eventually(() => {
    if (!isSo()) throw new Error('The planted fault had no effect.');
  });
}
