import { Inject, Injectable, type OnModuleDestroy, type OnModuleInit } from '@nestjs/common';
import { FLEET_CONSUMER, TelemetryConsumer, type Bus } from '@pawl/jetstream';
import { BUS } from '@pawl/service-kit';
import { errorCode } from '@pawl/text';
import { TelemetryWriter } from './telemetry.writer.ts';

@Injectable()
export class TelemetryIntake implements OnModuleInit, OnModuleDestroy {
  private readonly consumer: TelemetryConsumer;

  constructor(@Inject(BUS) bus: Bus, writer: TelemetryWriter) {
    this.consumer = new TelemetryConsumer(bus, FLEET_CONSUMER, {
      store: (batch) => writer.store(batch),
      storeAhead: (batch) => writer.storeAhead(batch),
      isPoison,
    });
  }

  onModuleInit(): void {
    this.consumer.start();
  }

  onModuleDestroy(): Promise<void> {
    return this.consumer.stop();
  }
}

/** SQLSTATE classes 22, 23 and 54: a value, a constraint or a limit. Any other failure may pass, and loses nothing. */
function isPoison(error: unknown): boolean {
  return /^(22|23|54)\w{3}$/.test(errorCode(error) ?? '');
}
