import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';

/** Carries TCP to a port on loopback, and can go silent as a lost machine does. */
export class TcpRelay {
  private readonly sockets: Socket[] = [];
  private readonly server = createServer((near) => {
    const far = connect(this.target, '127.0.0.1');
    for (const socket of [near, far]) this.sockets.push(socket.on('error', () => undefined));
    near.pipe(far).pipe(near);
  });

  /** `target` may be changed, for the connections that follow. */
  constructor(public target: number) {}

  get port(): number {
    return (this.server.address() as AddressInfo).port;
  }

  async start(): Promise<this> {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return this;
  }

  /** The connections that are open stay so, and carry nothing more. */
  silence(): void {
    for (const socket of this.sockets) socket.unpipe().pause();
  }

  async stop(): Promise<void> {
    for (const socket of this.sockets) socket.destroy();
    await once(this.server.close(), 'close');
  }
}
