import { eventually } from '@pawl/test-servers';
import { alter } from './machine.ts';

/** All share the loopback, so a connection is known by the group of the process that opened it, and the port it led to. */
export interface Host {
  gid?: number;
  ports?: number[];
}

/** The packets of one host for another, whichever of them opened the connection. */
export type Flow = [from: Host, to: Host];

/** Packets are dropped as they arrive. A drop on the way out would tell the sender. */
const CHAINS = {
  marks: 'filter hook output priority 0',
  moves: 'nat hook output priority -100',
  cuts: 'filter hook input priority 0',
  losses: 'filter hook input priority 0',
};

export class Network {
  async start(gids: number[]): Promise<void> {
    await nft(
      'add table ip faults',
      ...Object.entries(CHAINS).map(([name, type]) => `add chain ip faults ${name} { type ${type}; }`),
      ...gids.map((gid) => `add rule ip faults marks ct direction original meta skgid ${gid} ct mark set ${gid}`),
    );
  }

  stop(): Promise<unknown> {
    return nft('delete table ip faults');
  }

  /** Drops these packets during `meanwhile`, which starts only when one has been dropped. */
  async cut(flows: Flow[], meanwhile: () => Promise<void>): Promise<void> {
    const matches = flows.flatMap(([from, to]) => [...match(from, to, 'original'), ...match(to, from, 'reply')]);
    await nft(...matches.map((packets) => `add rule ip faults cuts meta l4proto tcp ${packets} counter drop`));
    try {
      await eventually(async () => {
        if (!/packets [1-9]/.test(await nft('list chain ip faults cuts'))) throw new Error('The cut dropped nothing.');
      });
      await meanwhile();
    } finally {
      await nft('flush chain ip faults cuts');
    }
  }

  /** Nothing more arrives from this port once it has sent so many bytes. */
  async loseAfter(port: number, bytes: number): Promise<void> {
    await nft(`add rule ip faults losses tcp sport ${port} quota over ${bytes} bytes drop`);
  }

  /** The server on this port is never heard again, as if its machine had lost power. */
  async lose(port: number): Promise<void> {
    await nft(`add rule ip faults losses meta l4proto tcp ct reply proto-src ${port} drop`);
  }

  /** New connections to one port lead to another, as when a name or an address moves. Open ones stay where they are. */
  async move(port: number, to: number): Promise<void> {
    await nft('flush chain ip faults moves', `add rule ip faults moves tcp dport ${port} redirect to :${to}`);
  }
}

function match({ gid }: Host, { ports }: Host, direction: 'original' | 'reply'): string[] {
  return gid && ports ? [`ct mark ${gid} ct reply proto-src { ${ports.join()} } ct direction ${direction}`] : [];
}

function nft(...commands: string[]): Promise<string> {
  return alter('nft', commands.join('\n'));
}
