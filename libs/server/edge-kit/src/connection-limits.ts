import type { Server } from 'node:http';
import { Socket } from 'node:net';
import { KEEP_ALIVE_MS } from '@pawl/runtime';

/** For a first request to come whole. A poll is one packet, and a report a few. */
const FIRST_ANSWER_MS = 20_000;
/** A download over a slow link shows progress only each time that the kernel's buffer has drained. */
const STALLED_MS = 10 * 60_000;
const SWEEP_EVERY_MS = 2000;

/** Where a connection stood when it was last seen to have been sent something. */
interface Progress {
  bytes: number;
  at: number;
  /** A load balancer may have opened it ahead of need, and has sent nothing yet. */
  isReserve?: boolean;
}

/**
 * Keeps slow and silent clients from holding the edge's sockets. What counts is being answered, so sending a byte
 * now and then buys nothing. When all places are taken, a newcomer gets that of a connection that is going nowhere.
 */
export class ConnectionLimits {
  /** Those that made progress longest ago come first. */
  private readonly open = new Map<Socket, Progress>();

  constructor(
    server: Server,
    private readonly maxConnections: number,
    private readonly keepAliveMs?: number,
  ) {
    server.on('connection', (socket) => socket instanceof Socket && this.admit(socket));
    const sweeps = setInterval(() => this.sweep(), SWEEP_EVERY_MS).unref();
    server.once('close', () => clearInterval(sweeps));
  }

  get count(): number {
    return this.open.size;
  }

  private admit(socket: Socket): void {
    if (this.open.size >= this.maxConnections) this.makeRoom();
    this.open.set(socket, { bytes: 0, at: performance.now(), isReserve: this.keepAliveMs !== undefined });
    socket.once('close', () => this.open.delete(socket));
  }

  /** One that has moved goes to the back, and is met again only if all the others have moved too. */
  private makeRoom(): void {
    for (const [socket, progress] of this.open) if (!this.hasMoved(socket, progress)) return this.drop(socket);
  }

  private sweep(): void {
    for (const [socket, progress] of [...this.open]) {
      if (this.hasMoved(socket, progress)) continue;
      if (performance.now() - progress.at > this.patienceWith(socket, progress)) this.drop(socket);
    }
  }

  private patienceWith(socket: Socket, { bytes, isReserve }: Progress): number {
    if (socket.writableLength > 0) return STALLED_MS;
    return bytes > 0 || isReserve ? (this.keepAliveMs ?? KEEP_ALIVE_MS) : FIRST_ANSWER_MS;
  }

  private hasMoved(socket: Socket, { bytes, isReserve }: Progress): boolean {
    if (socket.bytesWritten === bytes && !(isReserve && socket.bytesRead > 0)) return false;
    this.open.delete(socket);
    this.open.set(socket, { bytes: socket.bytesWritten, at: performance.now() });
    return true;
  }

  private drop(socket: Socket): void {
    this.open.delete(socket);
    socket.destroy();
  }
}
