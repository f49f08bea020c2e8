import { rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Host } from '../host.ts';
import { lock } from './lock.ts';
import { connect, listen } from './sockets.ts';
import { spawn } from './spawn.ts';
import { watched } from './watched.ts';

// A log that has nowhere to go must not stop an update.
process.stderr.on('error', () => undefined);

export const host: Host = {
  sleep: (milliseconds) => watched(sleep(milliseconds)),
  connect,
  listen,
  spawn: (...call) => watched(spawn(...call)),
  lock,
  exitOnSignal(file) {
    const stop = (): void => {
      try {
        rmSync(file, { force: true });
      } finally {
        process.exit(0);
      }
    };
    for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, stop);
  },
};
