import { Injectable } from '@nestjs/common';
import type { Explanation, Routes } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import { streams, type LoggedEvent } from '@pawl/events';
import { bucketOf, TargetIndex, type Resolution } from '@pawl/rules';
import { positionAt, requireKnown, type Call } from '@pawl/storage-server';
import { DeviceRepository } from '../devices/device.repository.ts';
import { LiveTargets } from '../live-targets.ts';
import { FunnelService } from '../rollouts/funnel.service.ts';
import { summarise } from './summary.ts';

const BATCH = 2000;

/** Asks the same index and the same `resolve` as the edge, and looks up who wrote what decided. */
@Injectable()
export class ExplainService {
  constructor(
    private readonly log: EventLog,
    private readonly targets: LiveTargets,
    private readonly devices: DeviceRepository,
    private readonly funnels: FunnelService,
  ) {}

  async explain({ query: question, rights }: Call<Routes['explain']>): Promise<Explanation> {
    const { hardware, deviceid, slot, at } = question;
    await requireKnown(this.log, question);
    const isPresent = at === undefined;
    const installed =
      question.installed ??
      (isPresent ? (await this.devices.find(hardware, deviceid))?.slots[slot]?.installed : undefined);

    const { index, position } = isPresent
      ? await this.targets.current()
      : await this.indexAt(hardware, await positionAt(this.log, at));
    const resolution = index.resolve(hardware, deviceid, slot, installed);
    const branch = index.branchOf(hardware, deviceid);
    rights.require('view', { hardware, branch }, ', where the device is');
    const isBlocked = index.isBlocked(hardware, deviceid);
    const offered = resolution.outcome === 'offer' && !isBlocked ? resolution.firmware.version : null;
    const decider = 'record' in resolution ? resolution.record : undefined;
    const rolloutId = offered === null ? decider?.rolloutId : index.rolloutOf(hardware, deviceid, slot, offered);

    const seed = decider?.seed ?? (await this.newestSeed({ hardware, slot, branch }, position));
    const attempts =
      isPresent && rolloutId ? await this.funnels.list({ rollout_id: rolloutId, deviceid, results: 1, skip: 0 }) : [];
    const facts: Omit<Explanation, 'summary'> = {
      ...{ hardware, deviceid, slot, position, branch },
      bucket: seed === undefined ? null : bucketOf(deviceid, seed),
      installed: installed ?? null,
      outcome: isBlocked ? 'hold' : resolution.outcome,
      version: offered,
      hold: isBlocked ? 'blocked' : resolution.outcome === 'hold' ? resolution.reason : null,
      stone: offered !== null && offered !== decider?.firmware.version,
      record: await this.recordOf(resolution),
      halt: 'haltedAt' in resolution ? await this.haltAt(resolution.haltedAt) : null,
      attempt: attempts[0] ?? null,
    };
    return { ...facts, summary: summarise(facts) };
  }

  private async indexAt(hardware: string, position: number): Promise<{ index: TargetIndex; position: number }> {
    const index = new TargetIndex();
    for (let after = 0; after < position; after += BATCH) {
      for (const event of await this.log.after(after, Math.min(BATCH, position - after))) {
        if ('hardware' in event.data && event.data.hardware === hardware) index.apply(event);
      }
    }
    return { index, position };
  }

  private async newestSeed(scope: Parameters<typeof streams.scope>[0], position: number): Promise<string | undefined> {
    const history = await this.log.stream(streams.scope(scope));
    return history
      .flatMap((event) => (event.type === 'rollout.created' && event.position <= position ? [event.data.seed] : []))
      .at(-1);
  }

  private async recordOf(resolution: Resolution): Promise<Explanation['record']> {
    if (!('record' in resolution) || !resolution.record) return null;
    const { rolloutId, firmware, percent, status, seed, position } = resolution.record;
    const event = await this.eventAt(position);
    const evidence = ('evidence' in event.data ? event.data.evidence : undefined) ?? null;
    return { ...authorship(event), rollout_id: rolloutId, version: firmware.version, percent, status, seed, evidence };
  }

  private async haltAt(position: number): Promise<Explanation['halt']> {
    const event = (await this.eventAt(position)) as LoggedEvent<'halt.declared'>;
    return { ...authorship(event), reason: event.data.reason ?? null };
  }

  private async eventAt(position: number): Promise<LoggedEvent> {
    return (await this.log.after(position - 1, 1))[0] as LoggedEvent;
  }
}

function authorship({ position, time, actor }: LoggedEvent): {
  position: number;
  created_at: number;
  created_by: string;
} {
  return { position, created_at: Date.parse(time), created_by: actor };
}
