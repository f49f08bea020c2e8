export { connectBus, LOG_STREAM, type Bus } from './bus.ts';
export { answerHeadChecks, checkHead, type HeadCheck } from './head-check.ts';
export { EVERY_EVENT, JetStreamServer, type PositionStore } from './jetstream.server.ts';
export { Relay } from './relay.ts';
