import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';

/** A loopback port below the range that the kernel gives to outgoing connections, so that it stays free. */
export async function freePort(preferred?: number): Promise<number> {
  let port = preferred;
  while (port === undefined || !(await isFree(port))) port = randomInt(15_000, 32_000);
  return port;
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
