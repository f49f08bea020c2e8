import { Inject, Injectable } from '@nestjs/common';
import { parseSlotVersions, Problem, type Routes, type Shipment } from '@pawl/api';
import { EventLog, type Facts } from '@pawl/event-log';
import { streams } from '@pawl/events';
import type { Bus } from '@pawl/jetstream';
import * as rules from '@pawl/rules';
import { adviceOn, BUS, reachInquiry, readSet, requireKnown, requireSigned, type Call } from '@pawl/service-kit';
import { PlanService } from '../plans/plan.service.ts';
import { RolloutRepository } from '../rollouts/rollout.repository.ts';
import { StepGate } from '../rollouts/step.gate.ts';
import { forecast } from './forecast.ts';
import { decide, startOf, type Decision, type Order } from './order.ts';

type ShipCall = Call<Routes['ship' | 'promoteRollout']>;
type Warning = string | false | undefined;

/** Creates the rollouts of a release and starts them, in one append. */
@Injectable()
export class ShipService {
  constructor(
    private readonly log: EventLog,
    private readonly rollouts: RolloutRepository,
    private readonly plans: PlanService,
    private readonly gate: StepGate,
    @Inject(BUS) private readonly bus: Bus,
  ) {}

  ship(call: Call<Routes['ship']>): Promise<Shipment> {
    const { hardware, branch, firmware, stepping_stone: steppingStone, only, dry_run, epoch } = call.query;
    if (epoch !== undefined && !dry_run) {
      throw new Problem('bad-parameter', 'Parameter "epoch" is for a dry run. Firmware gets its epoch at its upload.');
    }
    const order = {
      hardware,
      branch,
      wanted: parseSlotVersions(firmware),
      steppingStone,
      only,
      start: startOf(call.query),
    };
    return this.carryOut(call, dry_run ? { ...order, assumedEpoch: epoch ?? 0 } : order);
  }

  async promote(call: Call<Routes['promoteRollout']>): Promise<Shipment> {
    const { rollout_id: id, to: branch } = call.query;
    const scope = await this.rollouts.scopeOf(id);
    call.rights.require('view', scope);
    call.rights.require('release', { hardware: scope.hardware, branch });
    if (branch === scope.branch)
      throw new Problem('bad-parameter', `Rollout ${id} is on ${branch}. Name another branch.`);

    const [{ rollout, plan }] = await readSet(this.log, scope, id);
    const { hardware, steppingStone, percent, status } = rollout;
    const wanted = (rollout.set ?? [rollout]).map(({ slot, version }) => ({ slot, version }));
    const doubt =
      plan?.stage === 'stopped'
        ? 'was stopped by its guard'
        : percent === 0
          ? 'never started'
          : status === 'inactive' && 'is paused';
    const only = call.query.only ?? rules.formatSelector(rollout.only);
    const order = {
      hardware,
      branch,
      wanted,
      steppingStone,
      only,
      isOnlyInherited: call.query.only === undefined,
      start: startOf(call.query),
    };
    return this.carryOut(call, order, doubt && `Rollout ${id} ${doubt} on ${scope.branch}.`);
  }

  private async carryOut(call: ShipCall, order: Order, doubt?: Warning): Promise<Shipment> {
    await requireKnown(this.log, order);
    const branches = call.rights.visibleBranches(order.hardware);
    if (call.query.dry_run) return this.rehearse(order, branches, doubt);

    const events = await this.log.execute(call.actor, async (facts) => {
      const decision = await this.check(facts, order);
      call.requireSenderWaits();
      return decision.events;
    });
    const decision = await decide(this.log, order);
    const advice = await Promise.all(
      events.flatMap(({ type, data }) =>
        type === 'rollout.created' ? adviceOn(this.bus, { rollout_id: data.rollout_id, branches }) : [],
      ),
    );
    return {
      rollout_ids: decision.ids,
      ...(await this.standing(decision)),
      warning: joined(
        doubt,
        otherStart(order, decision),
        otherSelector(decision),
        await this.haltWarning(order),
        ...advice.map(({ warning }) => warning),
      ),
    };
  }

  private async rehearse(order: Order, branches: string[] | undefined, doubt: Warning): Promise<Shipment> {
    const decision = await this.check(this.log, order);
    const { reach, warning } = await reachInquiry
      .ask(this.bus, { branch: order.branch, firmware: decision.firmware, only: order.only, branches })
      .catch(() => ({ reach: undefined, warning: "The fleet service didn't answer, so no devices were counted." }));
    return {
      rollout_ids: decision.isNew ? [] : decision.ids,
      state: 'dry-run',
      detail: forecast(order, decision, reach),
      reach,
      warning: joined(
        doubt,
        otherStart(order, decision),
        otherSelector(decision),
        await this.haltWarning(order),
        decision.isNew && warning,
      ),
    };
  }

  private async check(facts: Facts, order: Order): Promise<Decision> {
    const decision = await decide(facts, order);
    const { set, events } = decision;
    for (const { rollout } of events.length > 0 ? set : []) {
      // In a dry run before the upload, the signing is still to come.
      const isDue =
        order.assumedEpoch === undefined ||
        rules.manifestOf(rules.releaseOf(await facts.stream(streams.release(rollout))));
      if (isDue) await requireSigned(facts, rollout);
    }
    if (events.length > 0) await this.gate.passDrafts(set.map(({ rollout }) => rollout));
    const objection = await this.gate.oldEdgeObjection(set, events);
    if (objection) throw objection;
    return decision;
  }

  private async standing({ set, unapproved }: Decision): Promise<Pick<Shipment, 'state' | 'detail'>> {
    const [{ scope, rollout, plan }] = set;
    if (unapproved && plan?.stage !== 'cancelled') return { state: 'needs-approval', detail: unapproved.message };
    const { state, detail } = await this.plans.status(rollout.id);
    if (state !== 'none') return { state, detail };
    const successor = rules.successorOf(scope, rollout);
    if (successor) return { state: 'superseded', detail: `Rollout ${successor.id} has superseded it.` };
    return rollout.status === 'active'
      ? { state: 'active', detail: `It is active at ${rollout.percent}%, with no guard.` }
      : { state: 'paused', detail: `It is paused at ${rollout.percent}% until a person resumes it.` };
  }

  private async haltWarning({ hardware, branch, wanted }: Order): Promise<Warning> {
    const halts = rules.haltsOf(await this.log.stream(streams.halts(hardware)));
    const isHalted = wanted.some(({ slot }) => halts.some(({ data }) => rules.touches(data, { slot, branch })));
    return isHalted && `A halt holds devices of ${hardware}/${branch} until it is released.`;
  }
}

function otherStart({ start }: Order, { set: [{ rollout, plan }] }: Decision): Warning {
  const isOther = plan && ('percent' in start || !rules.areSameSettings(plan.settings, start.settings));
  return isOther && `Rollout ${rollout.id} keeps the plan that it has. To change that, use: pawl rollout plan`;
}

function otherSelector({ only, set: [{ rollout }] }: Decision): Warning {
  const isWider = !rules.isWithin(rollout.only, rules.selectorOf(only));
  return (
    isWider &&
    `Rollout ${rollout.id} is for ${rules.formatSelector(rollout.only) || 'every device'}, and stays as it is.`
  );
}

function joined(...warnings: Warning[]): string | undefined {
  return [...new Set(warnings)].filter(Boolean).join(' ') || undefined;
}
