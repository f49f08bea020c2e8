import type { Server } from 'node:http';
import { Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { Answer } from '../answer.ts';
import type { TargetStateHandler } from '../polls/target-state.handler.ts';
import { readPlainPoll } from './plain-poll.ts';

/**
 * Answers plain polls straight on their socket, since node:http's objects for a request cost more than all of the edge's
 * own work. At the first packet that is anything else, node:http gets the connection, with that packet, for good.
 */
export class PollLane {
  private readonly sockets = new Set<Socket>();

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
    for (const socket of this.sockets) socket.end(() => socket.destroy());
  }

  private take(socket: Socket, serveHttp: (socket: Socket) => void): void {
    const leave = (): void => void this.sockets.delete(socket);
    const hangUp = (): void => socket.destroySoon();
    const receive = (packet: Buffer): void => {
      if (socket.writableEnded) return;
      // node:http knows what to do with a client that doesn't read its answers.
      const poll = socket.writableLength === 0 ? readPlainPoll(packet) : undefined;
      if (poll) return this.send(socket, this.polls.answer(poll.url, poll.userAgent, poll.signature), poll.isLast);
      leave();
      socket.off('data', receive).off('end', hangUp).off('error', hangUp).off('close', leave);
      serveHttp(socket);
      socket.emit('data', packet);
    };
    this.sockets.add(socket.on('data', receive).on('end', hangUp).on('error', hangUp).on('close', leave));
  }

  private send(socket: Socket, answer: Answer | Promise<Answer>, isLast: boolean): void {
    if (!(answer instanceof Answer)) {
      // Answers must leave in the order of their requests.
      socket.pause();
      void answer.then((made) => this.send(socket.resume(), made, isLast));
    } else if (isLast || this.stopping.aborted) socket.end(answer.lastBytes(Date.now()), () => socket.destroy());
    else socket.write(answer.bytes(Date.now()));
  }
}
