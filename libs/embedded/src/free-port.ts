import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';

/** Ports that were handed out, and may not be bound yet. */
const promised = new Set<number>();

/** A loopback port below the range that the kernel gives to outgoing connections, so that it stays free. */
export async function freePort(preferred?: number): Promise<number> {
  for (let port = preferred ?? anyPort(); ; port = anyPort()) {
    if (promised.has(port)) continue;
    promised.add(port);
    if (await isFree(port)) return port;
  }
}

function anyPort(): number {
  return randomInt(15_000, 32_000);
}

function isFree(port: number): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const server = createServer();
    server.once('error', (error: NodeJS.ErrnoException) =>
      error.code === 'EADDRINUSE' ? resolve(false) : reject(error),
    );
    server.listen(port, '127.0.0.1', () => server.close(() => resolve(true)));
  });
}
