import { Injectable } from '@nestjs/common';
import { parseLabelList, parseSlotVersions, type Explanation, type Routes } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import { streams, type LoggedEvent, type ScopeId } from '@pawl/events';
import {
  bucketOf,
  formatSelector,
  formatTerm,
  HAWKBIT_INSTANCE,
  inOneSlot,
  spellingWarning,
  statementOf,
  type HistoryRecord,
  type Rights,
  type TargetIndex,
} from '@pawl/rules';
import { positionAt, requireKnown, type Call } from '@pawl/service-kit';
import { AdviceService } from '../advice/advice.service.ts';
import { DeviceRepository } from '../devices/device.repository.ts';
import { LiveTargets } from '../live-targets.ts';
import { FailureService } from '../rollouts/failure.service.ts';
import { FunnelService } from '../rollouts/funnel.service.ts';
import { pastIndex } from './past-index.ts';
import { summarise } from './summary.ts';

type Question = Call<Routes['explain']>;
type Facts = Omit<Explanation, 'summary'>;

/** Asks the same index and the same `resolve` as the edge, and looks up who wrote what decided. */
@Injectable()
export class ExplainService {
  constructor(
    private readonly log: EventLog,
    private readonly targets: LiveTargets,
    private readonly devices: DeviceRepository,
    private readonly funnels: FunnelService,
    private readonly failures: FailureService,
    private readonly advice: AdviceService,
  ) {}

  async explain({ query: question, rights }: Question): Promise<Explanation> {
    const { hardware, deviceid, slot, at } = question;
    await requireKnown(this.log, question);
    const isPresent = at === undefined;
    const known = await this.devices.find(hardware, deviceid);
    // Labels seldom change, so today's are the best guess for the past too.
    const labels = question.labels === undefined ? known?.labels : parseLabelList(question.labels);
    const others = question.others === undefined ? [] : parseSlotVersions(question.others);
    const versionIn = (name: string): string | undefined =>
      others.find((other) => other.slot === name)?.version ?? (isPresent ? known?.slots[name]?.installed : undefined);
    const stated = statementOf(labels, versionIn);
    const installed = question.installed ?? versionIn(slot);

    const { index, position } = isPresent ? await this.targets.current() : await this.indexAt(question);
    const isHawkbit = known?.instance === HAWKBIT_INSTANCE;
    const native = index.resolve(hardware, deviceid, slot, installed, stated);
    const resolution = isHawkbit ? inOneSlot(native) : native;
    const branch = index.branchOf(hardware, deviceid);
    rights.require('view', { hardware, branch }, ', where the device is');
    const isBlocked = index.isBlocked(hardware, deviceid);
    const offered = resolution.outcome === 'offer' && !isBlocked ? resolution.firmware.version : null;
    const decider = 'record' in resolution ? resolution.record : undefined;
    const stone = 'stone' in resolution && !isBlocked ? resolution.stone : undefined;
    const rolloutId = offered === null ? decider?.rolloutId : index.rolloutOf(hardware, deviceid, slot, offered);

    const seed = decider?.seed ?? (await this.newestSeed({ hardware, slot, branch }, position));
    const attempts =
      isPresent && rolloutId ? await this.funnels.list({ rollout_id: rolloutId, deviceid, results: 1, skip: 0 }) : [];
    const passed = index.passedOver({ hardware, slot, branch }, deviceid, stated).map(({ record, term }) => ({
      rollout_id: record.rolloutId,
      version: record.firmware.version,
      only: formatSelector(record.only),
      failed_term: formatTerm(term),
    }));
    const facts: Facts = {
      ...{ hardware, deviceid, slot, position, branch, labels },
      passed_over: passed.length > 0 ? passed : undefined,
      bucket: seed === undefined ? null : bucketOf(deviceid, seed),
      installed: installed ?? null,
      outcome: isBlocked ? 'hold' : resolution.outcome,
      version: offered,
      hold: isBlocked ? 'blocked' : resolution.outcome === 'hold' ? resolution.reason : null,
      stone: offered !== null && offered !== decider?.firmware.version,
      record: decider ? await this.recordOf(decider, position) : null,
      stone_record:
        stone && (await this.recordOf(stone, position, rights.allow('view', { hardware, branch: stone.branch }))),
      missing_member: 'missing' in resolution && !isBlocked ? resolution.missing : undefined,
      halt: 'haltedAt' in resolution ? await this.haltAt(resolution.haltedAt) : null,
      attempt: attempts[0] ?? null,
      failed_alike: attempts[0] && (await this.failures.countAlike(attempts[0])),
    };
    if (isHawkbit && offered !== null && facts.attempt?.stage === 'failed')
      Object.assign(facts, { outcome: 'hold', hold: 'failed-before', version: null } satisfies Partial<Facts>);
    return { ...facts, summary: summarise(facts, isHawkbit), warning: await this.warningOn(facts, index, rights) };
  }

  private async indexAt(question: Question['query']): Promise<{ index: TargetIndex; position: number }> {
    const position = await positionAt(this.log, question.at);
    return { index: await pastIndex(this.log, question, position), position };
  }

  private async warningOn(facts: Facts, index: TargetIndex, rights: Rights): Promise<string | undefined> {
    const { hardware, deviceid, installed, record } = facts;
    const branches = rights.visibleBranches(hardware);
    const misspelt = spellingWarning(await this.advice.misspellings({ hardware, deviceids: [deviceid], branches }));
    if (misspelt || installed === null || index.versionsOf(facts).has(installed)) return misspelt;
    return (await this.advice.onUnknownVersion(index, facts, installed, record?.version ?? 'any rollout')).warning;
  }

  private async newestSeed(scope: ScopeId, until: number): Promise<string | undefined> {
    const [created] = await this.log.search(
      { after: 0, until, stream: streams.scope(scope), type: 'rollout.created' },
      'desc',
      1,
    );
    return created?.type === 'rollout.created' ? created.data.seed : undefined;
  }

  /** A stone of `stable` concerns a viewer of another branch too, but its evidence doesn't. */
  private async recordOf(
    record: HistoryRecord,
    until: number,
    showsEvidence = true,
  ): Promise<NonNullable<Explanation['record']>> {
    const { rolloutId: rollout_id, branch, firmware, percent, status, seed, position } = record;
    const event = await this.eventAt(position);
    const evidence = (showsEvidence && 'evidence' in event.data ? event.data.evidence : undefined) ?? null;
    const approvals = { after: 0, until, stream: event.subject, type: 'rollout.approved' };
    const [approved] = await this.log.search({ ...approvals, patterns: [{ rollout_id }] }, 'desc', 1);
    const approval = approved && authorship(approved);
    return {
      ...authorship(event),
      rollout_id,
      branch,
      version: firmware.version,
      percent,
      status,
      seed,
      only: record.only && formatSelector(record.only),
      evidence,
      approval,
    };
  }

  private async haltAt(position: number): Promise<Explanation['halt']> {
    const event = (await this.eventAt(position)) as LoggedEvent<'halt.declared'>;
    return {
      ...authorship(event),
      reason: event.data.reason ?? null,
      only: event.data.only,
      deviceid: event.data.deviceid,
    };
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
