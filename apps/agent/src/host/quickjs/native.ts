/** What a call on a socket returns when it has to wait until it can read, or write. */
export const WANTS_READ = -1;
export const WANTS_WRITE = -2;

/** An OpenSSL digest in progress. */
export type Digest = object;

/** The functions of apps/agent/native. A failure is thrown with Node's `code`. Files block, and sockets and pipes don't. */
interface Native {
  args: string[];
  environment: string[];
  now(): number;
  userId(): number;
  workingFolder(): string;
  isTerminal(fd: number): boolean;
  exit(status: number): never;
  exitOnSignal(file: string): void;

  open(path: string, flags: string, mode?: number): number;
  read(fd: number, into: Uint8Array): number;
  write(fd: number, bytes: Uint8Array): void;
  truncate(fd: number, size: number): void;
  sync(fd: number): void;
  close(fd: number): void;
  stat(path: string): { size: number; rdev: number; isBlockDevice: boolean };
  freeBytes(path: string): number;
  rename(from: string, to: string): void;
  unlink(path: string): void;
  mkdir(path: string): void;
  rmdir(path: string): void;
  list(path: string): string[];

  spawn(command: string[]): { pid: number; stdout: number; stderr: number };
  /** Undefined while it runs. */
  reap(pid: number): { code?: number; signal?: string } | undefined;
  killGroup(pid: number): void;
  /** Gives those that are ready. */
  poll(fds: number[], wants: typeof WANTS_READ | typeof WANTS_WRITE, milliseconds: number): number[];

  resolve(hostname: string): string[];
  connect(address: string, port: number): number;
  requireConnected(fd: number, address: string): void;
  listen(address: string): { fd: number; port: number };
  /** Undefined if the caller has left. */
  accept(fd: number): number | undefined;
  lock(name: string): void;
  startTls(fd: number, hostname: string, ca: string | undefined): void;
  handshake(fd: number): number;
  receive(fd: number, into: Uint8Array): number;
  send(fd: number, bytes: Uint8Array): number;
  disconnect(fd: number): void;

  startDigest(algorithm: string): Digest;
  updateDigest(digest: Digest, bytes: Uint8Array): void;
  endDigest(digest: Digest): ArrayBuffer;
  hmac(algorithm: string, key: Uint8Array, bytes: Uint8Array): ArrayBuffer;
  /** `der` has a curve's point in its usual, uncompressed form. */
  readPublicKey(pem: string): { type: string; curve?: string; der: ArrayBuffer };
  /** An ECDSA signature is its two numbers, side by side. */
  verify(algorithm: string | null, der: Uint8Array, bytes: Uint8Array, signature: Uint8Array): boolean;
}

export const { native } = globalThis as unknown as { native: Native };
