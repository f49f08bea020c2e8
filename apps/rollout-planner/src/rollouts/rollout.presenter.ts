import { Inject, Injectable } from '@nestjs/common';
import { withDownloadUrl, type Rollout } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import { DownloadLinks } from '@pawl/image-store';
import type { Bus } from '@pawl/jetstream';
import { approvalRefusal, protectedBranches, scopeOf, type Rights } from '@pawl/rules';
import { adviceOn, BUS } from '@pawl/service-kit';
import type { RolloutRecord } from './rollout.repository.ts';

/** Turns rows into the API's rollouts. */
@Injectable()
export class RolloutPresenter {
  constructor(
    private readonly log: EventLog,
    private readonly links: DownloadLinks,
    @Inject(BUS) private readonly bus: Bus,
  ) {}

  /** Approvals are told as they stood at `until`. */
  async all(records: RolloutRecord[], until = Infinity): Promise<Rollout[]> {
    const hasDrafts = records.some(({ percent }) => percent === 0);
    const history = hasDrafts ? await this.log.stream(streams.protections()) : [];
    const protections = history.filter(({ position }) => position <= until);
    return Promise.all(
      records.map(async (record) => {
        const approved_by = record.approval && record.approval.position <= until ? record.approval.by : undefined;
        const approvable = { ...record, steppingStone: record.stepping_stone, isApproved: approved_by !== undefined };
        const asked = record.widening && record.widening.position <= until ? record.widening : undefined;
        const waits = !!(asked ?? approvalRefusal(approvable, protectedBranches(protections, record.hardware)));
        return {
          ...record,
          set: record.set_ids ?? undefined,
          only: record.selected ?? undefined,
          widening: asked && { only: asked.only, created_by: asked.by },
          approved_by,
          needs_approval: (waits && !(await this.isSuperseded(record, until))) || undefined,
          firmware: await withDownloadUrl(record.firmware, this.links),
        };
      }),
    );
  }

  async one(record: RolloutRecord): Promise<Rollout> {
    return (await this.all([record]))[0] as Rollout;
  }

  async advised(record: RolloutRecord, rights: Rights): Promise<Rollout> {
    const branches = rights.visibleBranches(record.hardware);
    return { ...(await this.one(record)), ...(await adviceOn(this.bus, { rollout_id: record.id, branches })) };
  }

  private async isSuperseded(record: RolloutRecord, until: number): Promise<boolean> {
    const history = await this.log.stream(streams.scope(record));
    return scopeOf(history.filter(({ position }) => position <= until)).some(
      ({ id, percent }) => id > record.id && percent > 0,
    );
  }
}
