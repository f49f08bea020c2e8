import { Injectable, type OnModuleInit } from '@nestjs/common';
import { EventLog } from '@pawl/event-log';
import { rolloutNotFound, TargetIndex, type IndexedRollout } from '@pawl/rules';

const BATCH = 2000;

/** The same fold of the log that the edge answers from, brought to the head for each question. */
@Injectable()
export class LiveTargets implements OnModuleInit {
  private readonly index = new TargetIndex();
  private position = 0;

  constructor(private readonly log: EventLog) {}

  async onModuleInit(): Promise<void> {
    await this.current();
  }

  async current(): Promise<{ index: TargetIndex; position: number }> {
    for (let count = BATCH; count === BATCH;) {
      const events = await this.log.after(this.position, BATCH);
      // Another question may have read the same events meanwhile.
      for (const event of events.filter(({ position }) => position > this.position)) {
        this.index.apply(event);
        this.position = event.position;
      }
      count = events.length;
    }
    return { index: this.index, position: this.position };
  }

  async rollout(id: number): Promise<{ index: TargetIndex; rollout: IndexedRollout }> {
    const { index } = await this.current();
    const rollout = index.rollout(id);
    if (!rollout) throw rolloutNotFound(id);
    return { index, rollout: { ...rollout } };
  }
}
