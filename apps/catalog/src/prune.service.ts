import { Injectable } from '@nestjs/common';
import type { Pruning, Routes } from '@pawl/api';
import { EventLog, type Facts } from '@pawl/event-log';
import { streams, type LoggedEvent } from '@pawl/events';
import { prunable, pruneFirmware, type Firmware } from '@pawl/rules';
import { requireKnown, type Call } from '@pawl/service-kit';

/** It only records the decision. The upload service frees the space when it hears of it. */
@Injectable()
export class PruneService {
  constructor(private readonly log: EventLog) {}

  async prune({ actor, query: { hardware, keep, dry_run } }: Call<Routes['pruneFirmware']>): Promise<Pruning> {
    await requireKnown(this.log, { hardware });
    if (dry_run) return summaryOf(await this.unused(this.log, hardware, keep));

    const events = await this.log.execute(actor, async (facts) =>
      (await this.unused(facts, hardware, keep)).map(pruneFirmware),
    );
    const pruned = new Set(events.map((event) => (event as LoggedEvent<'firmware.pruned'>).data.version_seq));
    const history = pruned.size > 0 ? await this.firmwareEvents(hardware) : [];
    return summaryOf(
      history.flatMap(({ type, data }) =>
        type === 'firmware.registered' && pruned.has(data.version_seq) ? [data] : [],
      ),
    );
  }

  private async unused(facts: Facts, hardware: string, keep: number): Promise<Firmware[]> {
    // Only these can make an answer wrong, so any of them that comes in between makes the append decide again.
    for (const type of ['rollout.created', 'firmware.deleted', 'firmware.pruned'] as const) await facts.newest(type);
    const rollouts = await this.log.all({ after: 0, streamsUnder: streams.scopesOf(hardware), type: 'rollout' });
    return prunable([...(await this.firmwareEvents(hardware)), ...rollouts], keep);
  }

  private firmwareEvents(hardware: string): Promise<LoggedEvent[]> {
    return this.log.all({ after: 0, streamsUnder: streams.releasesOf(hardware), type: 'firmware' });
  }
}

function summaryOf(firmware: Firmware[]): Pruning {
  return { firmware, bytes: firmware.reduce((sum, { content_size }) => sum + content_size, 0) };
}
