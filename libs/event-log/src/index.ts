export { Conflict } from './append.ts';
export { ConsumerPosition } from './consumer-position.ts';
export { isDatabaseOutage, type Migrations } from './database.ts';
export { EventLog, type Facts } from './event-log.ts';
export { Projection, type ProjectionSpec } from './projection.ts';
