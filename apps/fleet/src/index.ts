import { Module } from '@nestjs/common';
import { EventLog } from '@pawl/event-log';
import type { StorageService } from '@pawl/service-kit';
import { AdviceService } from './advice/advice.service.ts';
import { DeviceRepository } from './devices/device.repository.ts';
import { DeviceService } from './devices/device.service.ts';
import { TimelineService } from './devices/timeline.service.ts';
import { ExplainService } from './explain/explain.service.ts';
import { FleetController } from './fleet.controller.ts';
import { FleetDatabase, openFleetDatabase } from './fleet.schema.ts';
import { Inquiries } from './inquiries.ts';
import { LiveTargets } from './live-targets.ts';
import { LogModule } from './log/log.module.ts';
import { AttemptRepository } from './rollouts/attempt.repository.ts';
import { ComparisonService } from './rollouts/comparison.service.ts';
import { EvidenceService } from './rollouts/evidence.service.ts';
import { FailureService } from './rollouts/failure.service.ts';
import { FunnelService } from './rollouts/funnel.service.ts';
import { ImpactService } from './rollouts/impact.service.ts';
import { SliceRepository } from './rollouts/slice.repository.ts';
import { TelemetryIntake } from './telemetry/telemetry.intake.ts';
import { TelemetryWriter } from './telemetry/telemetry.writer.ts';

@Module({
  imports: [LogModule],
  controllers: [FleetController],
  providers: [
    { provide: FleetDatabase, inject: [EventLog], useFactory: openFleetDatabase },
    LiveTargets,
    TelemetryWriter,
    TelemetryIntake,
    DeviceRepository,
    DeviceService,
    TimelineService,
    AttemptRepository,
    FunnelService,
    SliceRepository,
    ComparisonService,
    EvidenceService,
    FailureService,
    ImpactService,
    ExplainService,
    AdviceService,
    Inquiries,
  ],
})
class FleetModule {}

export const fleet: StorageService = { module: { module: FleetModule }, migrate: openFleetDatabase };
export { withRetention } from './retention/with-retention.ts';
