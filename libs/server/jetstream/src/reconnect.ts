import type { Socket } from 'node:net';
import type { ConnectionOptions, NatsConnection, Server } from '@nats-io/transport-node';

const REDIAL_MS = 250;

/** The client spaces its dials by the wall clock. Once that is put back, it would not dial until the clock had caught up. */
export function pacedDials(beforeDial?: (server: Server) => void): ConnectionOptions {
  const dialledAt = new Map<string, number>();
  return {
    reconnectDelayHandler: () => -Infinity,
    // This is called before each dial, with the chosen server first.
    reconnectToServer([server]) {
      if (!server) return null;
      const now = performance.now();
      const delay = Math.max(0, (dialledAt.get(server.listen) ?? -Infinity) + REDIAL_MS - now);
      dialledAt.set(server.listen, now + delay);
      beforeDial?.(server);
      return { server, delay };
    },
  };
}

/**
 * Before the client leaves a server that has gone silent, it waits to send what it still has. If the socket is full, that
 * lasts until TCP gives up, a quarter of an hour later. It has no public way to close the socket.
 */
export async function dropStaleSockets(connection: NatsConnection): Promise<void> {
  const { protocol } = connection as unknown as { protocol: { transport: { socket?: Socket } } };
  for await (const { type } of connection.status())
    if (type === 'staleConnection') protocol.transport.socket?.destroy();
}
