import { componentsIn } from '@pawl/firmware-store';
import type { Offer } from './answer.ts';
import { discardCandidates, fetchCandidates } from './candidates.ts';
import type { Context } from './context.ts';
import { asFailure } from './failure.ts';
import { imagesOf, planUpdate, requireAllowed, type Plan } from './plan.ts';
import type { Board } from './ports.ts';
import { updateBackoff } from './schedule.ts';
import { stage, type Staged } from './staging.ts';
import { areSame, type Named } from './state.ts';
import { systemEpochs } from './trial.ts';

/** Failures that cost nothing, or that say nothing of the update itself. */
const NO_SETBACK = ['WITHDRAWN', 'SERVER_UNREACHABLE', 'BAD_ANSWER', 'CLOCK_WRONG', 'BUNDLE_REFUSED'];

/** Takes what the server offers as far as it can go in one cycle. */
export class Updater {
  private setback: { images: Named[]; failures: number; notBefore: number; downloaded: number } | undefined;

  constructor(private readonly context: Context) {}

  async pursue(board: Board, offers: Offer[]): Promise<Staged | 'idle' | 'backing-off'> {
    const { journal, clock } = this.context;
    const plan = planUpdate(journal.state, board, offers);
    // With nothing else to do, a download outlasts a pause, so that it needn't be made twice.
    await discardCandidates(this.context, ({ slot, sha256 }) =>
      plan
        ? plan.bundles.some(({ image }) => image.slot === slot && image.sha256 === sha256)
        : !offers.some(({ image }) => image.slot === slot),
    );
    if (!plan) return 'idle';

    const images = imagesOf(plan.changes);
    requireAllowed(
      journal.state,
      plan,
      await systemEpochs(
        this.context,
        images.map(({ slot }) => slot),
      ),
    );
    if (!this.setback || !areSame(this.setback.images, images)) this.setBack(images, this.unconfirmedTrials(images));
    if (clock.now() < (this.setback?.notBefore ?? 0)) return 'backing-off';
    return this.attempt(board, plan);
  }

  private async attempt(board: Board, plan: Plan): Promise<Staged> {
    try {
      await fetchCandidates(this.context, board, plan);
      return await stage(this.context, board, plan);
    } catch (error) {
      const { failures = 0, downloaded = 0 } = this.setback ?? {};
      // A slow link that gets further each time is not failing.
      const count = this.downloaded() > downloaded ? 1 : failures + 1;
      if (!NO_SETBACK.includes(asFailure(error).reason)) this.setBack(imagesOf(plan.changes), count);
      throw error;
    }
  }

  private setBack(images: Named[], failures: number): void {
    const { clock, config } = this.context;
    this.setback = {
      images,
      failures,
      notBefore: clock.now() + updateBackoff(config, failures),
      downloaded: this.downloaded(),
    };
  }

  private unconfirmedTrials(images: Named[]): number {
    const { unconfirmed } = this.context.journal.state;
    return unconfirmed && areSame(unconfirmed.images, images) ? unconfirmed.trials : 0;
  }

  private downloaded(): number {
    return componentsIn(this.context.journal.store, 'WRITING', 'CANDIDATE').reduce(
      (sum, [, { written }]) => sum + written,
      0,
    );
  }
}
