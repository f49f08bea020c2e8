// The agent runs on Node and on QuickJS. The build chooses which folder `#host` stands for.

/** Each wait fails with `silence(limitMs)` at its limit, and answers the launcher's watchdog until then. */
export interface Socket {
  /** Undefined at the end. */
  read(limitMs: number): Promise<Uint8Array | undefined>;
  write(bytes: Uint8Array, limitMs: number): Promise<void>;
  /** Starts TLS, also within TLS. `ca` replaces the usual certificate authorities. Only the result is of use afterwards. */
  secure(hostname: string, ca: string | undefined, limitMs: number): Promise<Socket>;
  close(): void;
}

export interface Listener {
  port: number;
  close(): void;
}

export interface Ending {
  /** Null if it was killed. */
  code: number | null;
  /** Undefined if it exited, or was killed at the time limit. */
  signal?: string;
}

export type OnOutput = (stream: 'stdout' | 'stderr', bytes: Uint8Array) => void;

/** Failures have Node's error codes on both hosts. */
export interface Host {
  sleep(milliseconds: number): Promise<void>;
  connect(hostname: string, port: number, limitMs: number): Promise<Socket>;
  /** On a free port of an IPv4 address. Connections are served one at a time, while `spawn` waits, and then closed. `serve` must not throw. */
  listen(address: string, serve: (socket: Socket) => Promise<void>): Promise<Listener>;
  /** Runs a program to its end. At the time limit it is killed, with all that it started. */
  spawn(command: string[], limitMs: number, onOutput: OnOutput): Promise<Ending>;
  /** Binds an abstract socket until the process ends. Both hosts must bind the same, so that each sees the other's. */
  lock(name: string): Promise<void>;
  /** From now on, SIGTERM and SIGINT remove this file if they can, and end the process at once, with status 0. */
  exitOnSignal(file: string): void;
}

/** Something that a program left in the background may hold its pipes open for good. */
export const LINGER_MS = 2000;

export function silence(limitMs: number): Error {
  return Object.assign(new Error(`nothing came for ${Math.round(limitMs) / 1000} s`), { code: 'ETIMEDOUT' });
}
