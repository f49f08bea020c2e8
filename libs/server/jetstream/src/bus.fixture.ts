import { jetstreamManager } from '@nats-io/jetstream';
import { Logger } from '@nestjs/common';
import { chainHash, LOG_START } from '@pawl/events';
import { eventually, Sandbox } from '@pawl/test-servers';
import { connectBus, EVERY_EVENT, JetStreamServer, LOG_STREAM, LogWitness, Relay } from './index.ts';

export const upTo = (last) => Array.from({ length: last }, (_, n) => n + 1);

/** What the relay reads of Postgres, for tests that are about NATS alone. */
class MemoryLog {
  events = [];

  append(count, data = {}) {
    for (let n = 0; n < count; n++) {
      const event = { type: 'branch.created', schemaversion: 1, position: this.events.length + 1, data };
      this.events.push({ ...event, hash: chainHash((this.events.at(-1) ?? LOG_START).hash, event) });
    }
  }

  head = async () => this.events.at(-1) ?? LOG_START;
  contains = async ({ position, hash }) => (this.events[position - 1] ?? LOG_START).hash === hash;
  after = async (position, limit) => this.events.slice(position, position + limit);
}

/** For each test: a log, what Pawl has warned of, and ways to start its parts on a bus. */
export function useBusParts() {
  const sandbox = new Sandbox();
  const parts = {
    sandbox,
    async connect(url, options) {
      const bus = await connectBus(url, options);
      sandbox.adopt({ stop: () => bus.close() });
      return Object.assign(parts, { bus, manager: await jetstreamManager(bus, { checkAPI: false }) }).bus;
    },
    relay: () => sandbox.adopt(new Relay(parts.log, parts.bus, new LogWitness(parts.log, parts.bus)).start()),
    /** The positions that a consumer of the log is given. */
    follow(handle = () => undefined) {
      const positions = [];
      const server = new JetStreamServer(parts.bus, Symbol('test'), { load: async () => 0, save: async () => {} });
      server.addHandler(EVERY_EVENT, async (event) => (await handle(event), positions.push(event.position)), true);
      server.listen(() => {});
      sandbox.adopt({ stop: () => server.close() });
      return positions;
    },
    stream: (name = LOG_STREAM) => parts.manager.streams.info(name),
    holds: (count) =>
      eventually(async () => expect((await parts.stream()).state).toMatchObject({ messages: count, last_seq: count })),
    warns: (pattern) => eventually(() => expect(parts.warnings.join('\n')).toMatch(pattern)),
  };
  beforeEach(() => {
    Object.assign(parts, { log: new MemoryLog(), warnings: [] });
    const note = (message) => parts.warnings.push(message);
    Logger.overrideLogger({ log() {}, debug() {}, error: note, warn: note });
  });
  afterEach(() => sandbox.close());
  return parts;
}
