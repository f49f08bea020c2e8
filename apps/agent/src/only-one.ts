import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:net';

/** Two agents would undo each other's steps. The lock is an abstract socket: it needs no disk, and dies with its owner. */
export async function requireOnlyAgent(stateDir: string): Promise<void> {
  const name = `\0pawl-agent-${createHash('sha256').update(stateDir).digest('hex').slice(0, 32)}`;
  try {
    await once(
      createServer((socket) => socket.destroy())
        .listen(name)
        .unref(),
      'listening',
    );
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    // eslint-disable-next-line preserve-caught-error -- the socket's name would only confuse
    throw new Error(`Another agent is running on ${stateDir}. Stop it first.`);
  }
}
