import type { Server } from 'node:http';
import { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { Answer } from '@pawl/edge-kit';
import type { TargetStateHandler } from '../polls/target-state.handler.ts';
import { readPlainPoll, type PlainPoll } from './plain-poll.ts';

/**
 * Answers plain polls straight on their socket, since node:http's objects for a request cost more than all of the edge's
 * own work. At the first packet that is anything else, node:http gets the connection, with that packet, for good.
 */
export class PollLane {
  private readonly sockets = new Set<Socket>();
  /** What this turn of the event loop has read. */
  private waiting = new Map<Socket, PlainPoll>();

  constructor(
    server: Server,
    private readonly polls: TargetStateHandler,
    private readonly stopping: AbortSignal,
  ) {
    const [httpListener] = server.listeners('connection') as ((socket: Duplex) => void)[];
    const serveHttp = (socket: Duplex): void => httpListener?.call(server, socket);
    server.removeAllListeners('connection').on('connection', (socket: Duplex) => {
      if (socket instanceof Socket) this.take(socket, serveHttp);
      else serveHttp(socket);
    });
  }

  /** No request is ever half-read here, so each of these connections is idle, or has its answer on the way out. */
  close(): void {
    this.answerWaiting();
    for (const socket of this.sockets) socket.end(() => socket.destroy());
  }

  private take(socket: Socket, serveHttp: (socket: Socket) => void): void {
    const leave = (): void => void this.sockets.delete(socket);
    const hangUp = (): void => {
      if (this.waiting.has(socket)) this.answerWaiting();
      if (socket.isPaused()) socket.once('resume', hangUp);
      else socket.destroySoon();
    };
    const receive = (packet: Buffer): void => {
      if (this.waiting.has(socket)) this.answerWaiting();
      if (!socket.writable) return;
      if (socket.isPaused()) return socket.unshift(packet);
      // node:http knows what to do with a client that doesn't read its answers.
      const poll = socket.writableLength === 0 ? readPlainPoll(packet) : undefined;
      if (poll) {
        if (this.waiting.set(socket, poll).size === 1) setImmediate(this.answerWaiting);
        return;
      }
      leave();
      socket.off('data', receive).off('end', hangUp).off('error', hangUp).off('close', leave);
      serveHttp(socket);
      socket.emit('data', packet);
    };
    this.sockets.add(socket.on('data', receive).on('end', hangUp).on('error', hangUp).on('close', leave));
  }

  /** All reads, then all answers, then all writes: each kind of work then finds the CPU's caches warm. */
  private readonly answerWaiting = (): void => {
    const answered = [];
    for (const [socket, { url, userAgent, signature, isLast }] of this.waiting)
      answered.push({ socket, isLast, answer: this.polls.answer(url, userAgent, signature) });
    this.waiting = new Map();
    const now = Date.now();
    for (const { socket, answer, isLast } of answered) this.send(socket, answer, isLast, now);
  };

  private send(socket: Socket, answer: Answer | Promise<Answer>, isLast: boolean, now: number): void {
    if (!(answer instanceof Answer)) {
      // Answers must leave in the order of their requests.
      socket.pause();
      void answer.then((made) => this.send(socket.resume(), made, isLast, Date.now()));
    } else if (isLast || this.stopping.aborted) sendLast(socket, answer.bytes(now, true));
    else socket.write(answer.bytes(now));
  }
}

/** The kernel nearly always takes the whole answer at once, and sends it after the close. That saves a shutdown. */
function sendLast(socket: Socket, bytes: Buffer): void {
  socket.write(bytes);
  if (socket.writableLength === 0) socket.destroy();
  else socket.destroySoon();
}
