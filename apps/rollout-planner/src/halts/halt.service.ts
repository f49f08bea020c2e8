import { Inject, Injectable } from '@nestjs/common';
import type { Query, Reply, Routes } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import type { Bus } from '@pawl/jetstream';
import * as rules from '@pawl/rules';
import { adviceOn, adviceOnIds, BUS, positionAt, requireKnown, type Call } from '@pawl/service-kit';
import { shellWord } from '@pawl/text';
import { HaltRepository } from './halt.repository.ts';

export type Halt = Reply<Routes['listHalts']>[number];

type HaltScope = Query<Routes['releaseHalts']>;

@Injectable()
export class HaltService {
  constructor(
    private readonly log: EventLog,
    private readonly halts: HaltRepository,
    @Inject(BUS) private readonly bus: Bus,
  ) {}

  async declare({ actor, rights, query }: Call<Routes['declareHalt']>): Promise<Halt[]> {
    await requireKnown(this.log, query);
    const stream = streams.halts(query.hardware);
    const { hardware, branch, deviceid } = query;
    const only = query.only === '' ? undefined : query.only;
    await this.log.execute(actor, async (facts) => rules.declareHalt(await facts.stream(stream), { ...query, only }));

    const branches = rights.visibleBranches(hardware);
    const [ofIds, ofLabels] = await Promise.all([
      deviceid === undefined ? undefined : adviceOnIds(this.bus, rights, hardware, [deviceid]),
      only === undefined ? undefined : adviceOn(this.bus, { selector: { hardware, branch, only }, branches }),
    ]);
    const warning = ofIds?.warning ?? ofLabels?.warning;
    const halts = await this.inForce(hardware, rights);
    return halts.map((halt) => (halt.only === only && halt.deviceid === deviceid ? { ...halt, warning } : halt));
  }

  async release(call: Call<Routes['releaseHalts']>): Promise<Halt[]> {
    const { actor, rights, query } = call;
    await requireKnown(this.log, query);
    const stream = streams.halts(query.hardware);
    await this.log.execute(actor, async (facts) => {
      const history = await facts.stream(stream);
      call.requireSenderWaits();
      return rules.releaseHalts(history, query);
    });
    const remaining = await this.inForce(query.hardware, rights);
    return remaining.map((halt) => (overlap(halt, query) ? { ...halt, warning: stillHolds(halt) } : halt));
  }

  async list({ query: { hardware, at }, rights }: Call<Routes['listHalts']>): Promise<Halt[]> {
    await requireKnown(this.log, { hardware });
    const names = hardware === undefined ? await this.halts.hardwareEverHalted() : [hardware];
    const until = await positionAt(this.log, at);
    return (await Promise.all(names.map((name) => this.inForce(name, rights, until)))).flat();
  }

  private async inForce(hardware: string, rights: rules.Rights, until = Infinity): Promise<Halt[]> {
    const history = await this.log.stream(streams.halts(hardware));
    return rules
      .haltsOf(history.filter(({ position }) => position <= until))
      .filter(({ data }) => rights.allowPart('view', data))
      .map(({ data, time, actor }) => ({ ...data, created_at: Date.parse(time), created_by: actor }));
  }
}

/** Whether a halt that remains holds devices that were released. Of two narrowings, that is seldom so. */
function overlap(one: HaltScope, other: HaltScope): boolean {
  const isApart =
    (one.only ?? one.deviceid) &&
    (other.only ?? other.deviceid) &&
    !(one.only && rules.isWithin(rules.selectorOf(other.only), rules.selectorOf(one.only)));
  return (
    !isApart && (['slot', 'branch'] as const).every((part) => !one[part] || !other[part] || one[part] === other[part])
  );
}

function stillHolds({ hardware, slot, branch, only, deviceid }: HaltScope): string {
  const flags = `--hardware ${hardware}${slot ? ` --slot ${slot}` : ''}${branch ? ` --branch ${branch}` : ''}`;
  const narrowing = `${only ? ` --only ${shellWord(only)}` : ''}${deviceid ? ` --device-id ${shellWord(deviceid)}` : ''}`;
  return `A wider halt is still in force, and holds devices that you released. To lift it: pawl rollout release ${flags}${narrowing}`;
}
