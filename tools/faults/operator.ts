import { setTimeout as sleep } from 'node:timers/promises';
import type { Rollout, Upload, UploadPart } from '@pawl/api';
import type { EventType } from '@pawl/events';
import { Client, eventually, md5, type Extras } from '@pawl/test-servers';
import { errorCode } from '@pawl/text';
import { isInconclusive } from './check-commands.ts';
import type { Life } from './deployment.ts';
import { now, SLOT, type Attempt, type Command, type History } from './history.ts';
import type { Ingress } from './ingress.ts';
import type { Luck } from './luck.ts';

const RETRY_MS = 100;
const THINK_MS = 150;

type Query = Record<string, string | number>;
type Answer<Body> = { status: number; bytes: Buffer; body: Body } | undefined;

interface Order {
  call: string;
  query: Query;
  extras?: Extras;
  /** Its event. Unless `data` is given, the event holds the query. */
  type: EventType;
  data?: Record<string, unknown>;
  /** The refusal that a repeat gets if an earlier attempt got through. */
  already?: string;
  repeats?: boolean;
  /** No later command undoes it, so an attempt that was given up must change nothing, however late it lands. */
  isFinal?: boolean;
}

/** Lets the run hold back commands, and wait for those under way. */
export class Gate {
  isOpen = true;
  underWay = 0;

  constructor(readonly stopping: AbortSignal) {}

  async pass<Result>(work: () => Promise<Result>): Promise<Result> {
    this.stopping.throwIfAborted();
    while (!this.isOpen) await sleep(RETRY_MS, undefined, { signal: this.stopping });
    return this.count(work());
  }

  count<Result>(work: Promise<Result>): Promise<Result> {
    this.underWay++;
    return work.finally(() => this.underWay--);
  }
}

/**
 * Releases firmware for one hardware, a command at a time. It gives up on a frozen replica, and asks the other. Unless the
 * command is final it then waits for both answers, since a pause that lands after its resume rightly pauses again.
 */
export class Operator {
  private releases = 0;

  constructor(
    readonly hardware: string,
    private readonly ingress: Ingress,
    private readonly gate: Gate,
    private readonly history: History,
  ) {}

  async createHardware(): Promise<void> {
    const query = { hardware: this.hardware };
    await this.send({ call: 'POST hardware/create', query, type: 'hardware.created', already: 'hardware-exists' });
    await this.send({ call: 'POST hawkbit/enable', query, type: 'hawkbit.enabled' });
  }

  /** Takes a new version to every device of `stable`, and gives its name. */
  async release(): Promise<string> {
    const { version, rollout_id } = await this.prepare('stable');
    await this.expand(rollout_id, 100);
    return version;
  }

  /** One release with all that can happen to it. `device` visits `testing`, and may come back ahead of `stable`. */
  async work(luck: Luck, device: string): Promise<void> {
    const { hardware } = this;
    const think = (): Promise<void> => sleep(luck.below(2 * THINK_MS));
    const move = { hardware, deviceid: device };
    const branch = luck.pick(['stable', 'testing']);
    const { rollout_id } = await this.prepare(branch);
    await this.send({
      call: 'POST branch/add_device',
      query: { ...move, branch: 'testing' },
      type: 'branch.devices_added',
      data: { hardware, deviceids: [device] },
      repeats: true,
    });

    const percent = 10 + luck.below(80);
    await (luck.below(2) ? this.expand(rollout_id, percent) : this.plan(rollout_id, percent));
    await think();
    await this.send({ call: 'POST rollout/pause', query: { rollout_id }, type: 'rollout.paused' });
    await think();
    await this.send({ call: 'POST rollout/resume', query: { rollout_id }, type: 'rollout.resumed' });
    await this.expand(rollout_id, 100);
    await think();
    await this.send({ call: 'DELETE branch/remove_device', query: move, type: 'branch.device_removed', repeats: true });
    if (luck.below(3) > 0) return;
    await this.send({ call: 'POST rollout/halt', query: { hardware }, type: 'halt.declared' });
    await think();
    await this.send({ call: 'POST rollout/release', query: { hardware }, type: 'halt.released' });
  }

  /** Gives the access service a command of its own. */
  async grant(): Promise<void> {
    const query = { user: `user-${this.releases}`, role: 'viewer', hardware: this.hardware };
    await this.send({ call: 'POST access/grant', query, type: 'access.granted' });
  }

  private async prepare(branch: string): Promise<{ version: string; rollout_id: number }> {
    const { hardware } = this;
    const release = { hardware, slot: SLOT, version: `v${++this.releases}` };
    const started = await this.send<Partial<Upload> & { upload_id?: string }>({
      call: 'PUT firmware/upload/start',
      query: release,
      type: 'upload.started',
      already: 'upload-in-progress',
    });
    const id = String(started.id ?? started.upload_id);
    const body = `${hardware} ${release.version}\n`.repeat(1000);
    const part = await this.send<UploadPart>({
      call: 'PUT firmware/upload/add_part',
      query: { id, part: 1 },
      extras: { body, headers: { 'content-md5': md5(body) } },
      type: 'upload.part_added',
      data: { upload_id: id },
      repeats: true,
    });
    const finish = { call: 'POST firmware/upload/finish', query: { id }, extras: { json: [part] } };
    await this.send({ ...finish, type: 'firmware.registered', data: release });

    const query = { ...release, branch };
    await this.send({
      call: 'POST rollout/create',
      query,
      type: 'rollout.created',
      already: 'version-not-newer',
      isFinal: true,
    });
    // Until a restored log is recovered, its newest record is an older rollout's.
    const created = await this.newestRecord(({ firmware }) => firmware.version === release.version);
    return { version: release.version, rollout_id: created.id };
  }

  private async expand(rollout_id: number, percent: number): Promise<void> {
    await this.send({
      call: 'POST rollout/expand',
      query: { rollout_id, percent },
      type: 'rollout.expanded',
      isFinal: percent === 100,
    });
  }

  /** Both planners see that the step is due, and it must be taken once. Until it is, the plan counts as under way. */
  private plan(rollout_id: number, percent: number): Promise<void> {
    return this.gate.pass(async () => {
      const sentAt = now();
      const query = { rollout_id, steps: percent };
      await this.insist({ call: 'POST rollout/plan', query, type: 'plan.set', data: { rollout_id } });
      const step: Command = {
        hardware: this.hardware,
        effect: { type: 'rollout.expanded', data: { rollout_id, percent } },
        attempts: [{ sentAt, endedAt: sentAt, status: 0 }],
      };
      this.history.commands.push(step);
      await this.newestRecord((record) => record.id === rollout_id && record.percent === percent);
      step.acknowledgedAt = now();
    });
  }

  private newestRecord(isAwaited: (record: Rollout) => boolean): Promise<Rollout> {
    const read = async (): Promise<Rollout | undefined> => {
      if (this.gate.stopping.aborted) return undefined;
      await sleep(RETRY_MS);
      const [record] = await this.ingress
        .client()
        .ok<Rollout[]>('GET rollout/history', { hardware: this.hardware, results: 1 });
      if (!record || !isAwaited(record)) throw new Error(`${this.hardware} is stuck at ${JSON.stringify(record)}.`);
      return record;
    };
    return eventually(read) as Promise<Rollout>;
  }

  private send<Body>(order: Order): Promise<Body> {
    return this.gate.pass(() => this.insist(order));
  }

  private async insist<Body>(order: Order): Promise<Body> {
    const { call, query, type, data = query, already, repeats, isFinal } = order;
    const path = call.replace(/^\w+ /, '/v2/');
    const command: Command = { hardware: this.hardware, effect: { type, data }, attempts: [], repeats };
    this.history.commands.push(command);
    const answers: Promise<unknown>[] = [];
    for (; ; await sleep(RETRY_MS, undefined, { signal: this.gate.stopping })) {
      // As if readiness were slow, so that a frozen replica wakes to commands that the other has carried out.
      const frozen = isFinal && answers.length === 0 ? this.ingress.dropped(path) : undefined;
      const replica = frozen ?? this.ingress.next(path);
      const attempt: Attempt = { sentAt: now(), endedAt: Infinity, status: 0 };
      command.attempts.push(attempt);
      const answer = this.gate.count(deliver<Body>(order, replica, attempt));
      answers.push(answer);

      const response = await unless(() => this.ingress.dropped(path) === replica, answer);
      if (!response || isInconclusive(attempt)) continue;
      if (response.status >= 300 && (attempt.code !== already || command.attempts.length === 1)) {
        throw new Error(`${call} ${JSON.stringify(query)} was refused: ${String(response.bytes)}`);
      }
      command.acknowledgedAt = attempt.endedAt;
      if (!isFinal) await Promise.all(answers);
      return response.body;
    }
  }
}

/** Writes into `attempt` what came of it, however late. */
async function deliver<Body>(
  { call, query, extras }: Order,
  { server }: Life,
  attempt: Attempt,
): Promise<Answer<Body>> {
  try {
    const response = await new Client(server).send<Body & { code?: string }>(call, query, extras);
    Object.assign(attempt, { endedAt: now(), status: response.status, code: response.body.code });
    return response;
  } catch (error) {
    Object.assign(attempt, { endedAt: now(), code: errorCode((error as Error).cause) });
    return undefined;
  }
}

/** Stops waiting once it is hopeless. The request stays open. */
async function unless<Body>(isHopeless: () => boolean, answer: Promise<Answer<Body>>): Promise<Answer<Body>> {
  for (;;) {
    const result = await Promise.race([answer, sleep(RETRY_MS, 'waiting' as const)]);
    if (result !== 'waiting') return result;
    if (isHopeless()) return undefined;
  }
}
