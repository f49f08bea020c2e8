import { JetStreamApiCodes, JetStreamApiError, jetstreamManager, type JetStreamManager } from '@nats-io/jetstream';
import { connect, headers, type ConnectionOptions, type MsgHdrs, type NatsConnection } from '@nats-io/transport-node';

export const LOG_STREAM = 'PAWL_LOG';
export const LOG_SUBJECT_PREFIX = 'pawl.log.';
export const TELEMETRY_STREAM = 'PAWL_TELEMETRY';
export const TELEMETRY_SUBJECT_PREFIX = 'pawl.telemetry.';
export const REQUEST_TIMEOUT_MS = 2000;

export interface Bus extends NatsConnection {
  /** On how many servers of a cluster each stream is kept. */
  readonly streamReplicas: number;
}

/** Connects to one server or a comma-separated cluster, and from then on reconnects for ever. */
export async function connectBus(urls: string, streamReplicas = 1): Promise<Bus> {
  const servers = urls.split(',').map((url) => new URL(url.trim()));
  const connection = await connect({
    name: 'pawl',
    servers: servers.map(({ host }) => host),
    ...credentials(servers),
    ...(servers.some(({ protocol }) => protocol === 'tls:') && { tls: {} }),
    timeout: 5000,
    maxReconnectAttempts: -1,
    reconnectTimeWait: 250,
    ignoreAuthErrorAbort: true,
    pingInterval: 5000,
  });
  return Object.assign(connection, { streamReplicas });
}

export function cloudEventHeaders(): MsgHdrs {
  const header = headers();
  header.set('Content-Type', 'application/cloudevents+json');
  return header;
}

export function managerOf(bus: Bus): Promise<JetStreamManager> {
  return jetstreamManager(bus, { checkAPI: false, timeout: REQUEST_TIMEOUT_MS });
}

export function isMissingStream(error: unknown): boolean {
  return error instanceof JetStreamApiError && error.code === JetStreamApiCodes.StreamNotFound;
}

/** For `catch`. */
export function ignoreMissingStream(error: unknown): undefined {
  if (isMissingStream(error)) return undefined;
  throw error;
}

/** The client ignores credentials in a URL. */
function credentials(servers: URL[]): ConnectionOptions {
  const url = servers.find(({ username }) => username);
  if (!url) return {};
  const user = decodeURIComponent(url.username);
  return url.password ? { user, pass: decodeURIComponent(url.password) } : { token: user };
}
