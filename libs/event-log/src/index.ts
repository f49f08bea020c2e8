export { Conflict } from './append.ts';
export { ConsumerPosition } from './consumer-position.ts';
export { isDatabaseOutage, lockingTransaction, migrate, type Migrations } from './database.ts';
export { EventLog, type Facts } from './event-log.ts';
export { Projection, type ProjectionSpec } from './projection.ts';
