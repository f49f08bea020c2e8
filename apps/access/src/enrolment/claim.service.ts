import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { EventLog } from '@pawl/event-log';
import { streams } from '@pawl/events';
import { claimInquiry, heardInquiry, type Bus, type ClaimAnswer, type ClaimRequest } from '@pawl/jetstream';
import * as rules from '@pawl/rules';
import { BUS, isSameSecret } from '@pawl/service-kit';
import { ClaimRepository, type Claim } from './claim.repository.ts';

/** Decides who gets an id. It reads the log itself, since the edge that asks may be behind. */
@Injectable()
export class ClaimService implements OnModuleInit, OnModuleDestroy {
  private subscription: { unsubscribe(): void } | undefined;

  constructor(
    private readonly log: EventLog,
    private readonly claims: ClaimRepository,
    @Inject(BUS) private readonly bus: Bus,
  ) {}

  onModuleInit(): void {
    this.subscription = claimInquiry.answer(this.bus, (request) => this.claim(request));
  }

  onModuleDestroy(): void {
    this.subscription?.unsubscribe();
  }

  private async claim({ hardware, deviceid, enrolment_id, digest }: ClaimRequest): Promise<ClaimAnswer> {
    // A restored database may lack a revocation or a block.
    await this.log.requireWhole('memory');
    const history = await this.log.all({ after: 0, stream: streams.blocks(hardware), patterns: [{ deviceid }] });
    if (rules.blocksOf(history).has(deviceid)) return { refusal: 'blocked' };

    const life = rules.lifeOf(history);
    const keys = rules.adoptedKeysOf(await this.log.stream(streams.fleetKeys()));
    const enrolment = rules.requireEnrolment(await this.log.stream(streams.enrolments(hardware)), enrolment_id);
    // The count is read before the claim, so a request whose twin has just used the token up is seen as a repeat.
    const count = (await this.claims.counts([enrolment_id])).get(enrolment_id) ?? 0;
    const earlier = await this.claims.find(hardware, deviceid, life.since);
    // Whatever has become of the token, or a lost answer would leave the device with an id and no key.
    if (earlier && isSameSecret(earlier.digest, digest)) return repeatOf(earlier, keys);

    const status = rules.enrolmentStatus(enrolment, count, Date.now());
    if (status !== 'active') return { refusal: status };
    if (earlier) return { refusal: 'claimed' };
    if (!life.isReset && (await heardInquiry.ask(this.bus, { hardware, deviceid }))) return { refusal: 'heard' };

    const key_id = keys.at(-1)?.key_id;
    if (!key_id) throw new Error('The log has an enrolment token, but no fleet key.');
    const claim = { hardware, deviceid, life: life.since, digest, enrolment_id, key_id };
    const outcome = await this.claims.add(claim, enrolment.max);
    if (outcome === 'added') return { key_id, isRepeat: false };
    const winner = await this.claims.find(hardware, deviceid, life.since);
    return winner && isSameSecret(winner.digest, digest) ? repeatOf(winner, keys) : { refusal: outcome };
  }
}

/** The same key as before. A newer one would let whoever has a claim outlive the rotation of a fleet key. */
function repeatOf({ key_id }: Claim, keys: rules.AdoptedKey[]): ClaimAnswer {
  const until = keys.find((key) => key.key_id === key_id)?.accepted_until ?? Infinity;
  return Date.now() < until ? { key_id, isRepeat: true } : { refusal: 'key-retired' };
}
