import { Inject, Injectable, type OnApplicationShutdown, type OnModuleInit } from '@nestjs/common';
import { evidenceInquiry, verdictsInquiry, type Bus } from '@pawl/jetstream';
import { adviceInquiry, BUS, reachInquiry, spellingInquiry } from '@pawl/service-kit';
import { AdviceService } from './advice/advice.service.ts';
import { EvidenceService } from './rollouts/evidence.service.ts';

/** All that the other services ask of this one. */
@Injectable()
export class Inquiries implements OnModuleInit, OnApplicationShutdown {
  private subscriptions: { unsubscribe(): void }[] = [];

  constructor(
    private readonly evidence: EvidenceService,
    private readonly advice: AdviceService,
    @Inject(BUS) private readonly bus: Bus,
  ) {}

  onModuleInit(): void {
    this.subscriptions = [
      evidenceInquiry.answer(this.bus, (request) => this.evidence.evidence(request)),
      verdictsInquiry.answer(this.bus, (rolloutIds) => this.evidence.verdicts(rolloutIds)),
      adviceInquiry.answer(this.bus, (request) => this.advice.advise(request)),
      reachInquiry.answer(this.bus, (request) => this.advice.reach(request)),
      spellingInquiry.answer(this.bus, (request) => this.advice.misspellings(request)),
    ];
  }

  /** Late, so that a planner in the same process has stopped asking. */
  onApplicationShutdown(): void {
    for (const subscription of this.subscriptions) subscription.unsubscribe();
  }
}
