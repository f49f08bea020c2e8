export {
  connectBus,
  LOG_STREAM,
  LOG_SUBJECT_PREFIX,
  TELEMETRY_STREAM,
  TELEMETRY_SUBJECT_PREFIX,
  type Bus,
} from './bus.ts';
export { answerHeadChecks, checkHead, type HeadCheck } from './head-check.ts';
export { EVERY_EVENT, JetStreamServer, type PositionStore } from './jetstream.server.ts';
export { LogConsumer } from './log-consumer.decorator.ts';
export { LogCopy } from './log-copy.ts';
export { LogWitness } from './log-witness.ts';
export { StreamSizer } from './stream-sizer.ts';
export { Relay } from './relay.ts';
export { evidenceInquiry } from './evidence.ts';
export { copiedPosition, FLEET_CONSUMER, telemetryBacklog } from './backlogs.ts';
export { Inquiry } from './inquiry.ts';
export { replayTelemetry, TelemetryConsumer, TelemetryPublisher } from './telemetry.ts';
export { asyncApiDocument } from './asyncapi.ts';
export { rebuildInquiry, type RebuildStep } from './rebuild-inquiry.ts';
