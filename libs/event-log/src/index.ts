export { Conflict } from './append.ts';
export { ConsumerPosition, rewindConsumers } from './consumer-position.ts';
export { isDatabaseOutage, lockingTransaction } from './database.ts';
export { EventLog, type Facts } from './event-log.ts';
export { LogNotEmpty } from './import.ts';
export type { Migrations } from './migrations.ts';
export type { ProjectionSpec } from './projection-tables.ts';
export { Projection } from './projection.ts';
export { LogBehind, LogUnchecked, REVOCATIONS, type Witness } from './witness.ts';
