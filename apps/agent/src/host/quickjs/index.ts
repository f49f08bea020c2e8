import type { Host } from '../host.ts';
import { native, WANTS_READ } from './native.ts';
import { connect, listen } from './sockets.ts';
import { spawn } from './spawn.ts';
import { promised, waitFor } from './waiting.ts';

export const host: Host = {
  sleep: promised((milliseconds) => void waitFor([], WANTS_READ, milliseconds)),
  connect: promised(connect),
  listen: promised(listen),
  spawn,
  lock: promised((name) => native.lock(name)),
  exitOnSignal: (file) => native.exitOnSignal(file),
};
