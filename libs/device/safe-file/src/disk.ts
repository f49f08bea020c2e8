/** Files in one flat folder. What is written may be lost or garbled by a power cut until it is synced. */
export interface Disk {
  /** Undefined if there is no such file. */
  size(name: string): Promise<number | undefined>;
  /** A chunk is only good until the next one is asked for. */
  read(name: string): AsyncIterable<Uint8Array>;
  append(name: string, bytes: Uint8Array): Promise<void>;
  /** Creates the file, if need be, with these permissions less the umask. */
  truncate(name: string, size: number, mode?: number): Promise<void>;
  sync(name: string): Promise<void>;
  /** Atomic, and durable once it resolves. */
  rename(from: string, to: string): Promise<void>;
  remove(name: string): Promise<void>;
  list(): Promise<string[]>;
  freeBytes(): Promise<number>;
}
