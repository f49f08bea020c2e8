import { Injectable } from '@nestjs/common';
import type { Attempt, FailureGroup } from '@pawl/api';
import { groupFailures, likenessOf } from '@pawl/rules';
import { LiveTargets } from '../live-targets.ts';
import { AttemptRepository } from './attempt.repository.ts';

/** Of more failures than this, the first by id stand for the rest. */
const MOST_READ = 2000;
const MOST_GROUPS = 50;
const MOST_NAMED = 10;

@Injectable()
export class FailureService {
  constructor(
    private readonly targets: LiveTargets,
    private readonly attempts: AttemptRepository,
  ) {}

  async groups(rolloutId: number): Promise<FailureGroup[]> {
    return (await this.allGroups(rolloutId)).slice(0, MOST_GROUPS);
  }

  /** How many other devices failed as this one did. */
  async countAlike({ rollout_id, stage, failure }: Attempt): Promise<number | undefined> {
    if (stage !== 'failed' || !failure) return undefined;
    const likeness = likenessOf(failure);
    const group = (await this.allGroups(rollout_id)).find((one) => likenessOf(one.failure) === likeness);
    return (group?.devices ?? 1) - 1;
  }

  private async allGroups(rollout_id: number): Promise<FailureGroup[]> {
    const { rollout } = await this.targets.rollout(rollout_id);
    const rows = await this.attempts.list(
      rollout.hardware,
      { rollout_id, stage: 'failed', results: MOST_READ, skip: 0 },
      0,
    );
    const [verdicts] = rows.length === MOST_READ ? await this.attempts.verdicts([rollout_id]) : [];
    const weight = verdicts ? verdicts.failed / MOST_READ : 1;
    return groupFailures(rows).map((group) => {
      const { reason, detail, output } = group[0];
      return {
        failure: { reason, detail, output: output || undefined },
        devices: Math.round(group.length * weight),
        deviceids: group.slice(0, MOST_NAMED).map(({ deviceid }) => deviceid),
        estimated: weight !== 1,
      };
    });
  }
}
