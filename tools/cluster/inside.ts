// The part of "npm run cluster" that runs in the node's namespaces.
import { join } from 'node:path';
import { REPOSITORY, Sandbox } from '@pawl/test-servers';
import { describeError } from '@pawl/text';
import { write } from '../board/host.ts';
import { Backends } from './backends.ts';
import { IngressController } from './ingress.ts';
import { Installation } from './installation.ts';
import { Kubernetes } from './kubernetes.ts';
import { SCENARIOS } from './scenarios.ts';

export interface Orders {
  scratch: string;
  scenarios: string[];
  /** Of the images to load. */
  archives: string[];
  /** Its checkout, if a scenario needs it. */
  lastRelease?: string;
}

const { scratch, scenarios, archives, lastRelease = '' } = JSON.parse(String(process.argv[2])) as Orders;
const logs = join(scratch, 'logs');
// What a killed run leaves there goes with the rest.
process.env.TMPDIR = scratch;

async function step(name: string, work: () => Promise<unknown>, backends?: Backends): Promise<void> {
  const [started, seen] = [performance.now(), backends?.connectionCounts().length ?? 0];
  const result = await work().catch((cause: unknown) => {
    throw new Error(`"${name}" failed`, { cause });
  });
  const counts = backends?.connectionCounts().slice(Math.max(seen - 1, 0));
  const notes = [counts && `up to ${Math.max(...counts)} connections`, result].filter(Boolean);
  const seconds = String(Math.round((performance.now() - started) / 1000));
  console.log(`  ${name.padEnd(30)}${seconds.padStart(4)} s  ${notes.join(', ')}`);
}

async function perform(name: string): Promise<void> {
  console.log(name);
  const sandbox = new Sandbox();
  const backends = await Backends.start(sandbox);
  const pawl = new Installation(name, backends, sandbox.adopt(new IngressController(logs)));
  await pawl.prepare();
  try {
    await SCENARIOS[name]?.({
      pawl,
      current: { checkout: REPOSITORY, tag: 'current' },
      last: { checkout: lastRelease, tag: 'last' },
      step: (title, work) => step(title, work, backends),
    });
  } catch (error) {
    write(join(logs, 'pods-and-events.txt'), await pawl.describe());
    throw error;
  }
  await pawl.remove();
  await sandbox.close();
}

try {
  await step('Start Kubernetes', () => new Kubernetes(scratch).start(archives));
  for (const name of scenarios) await perform(name);
  console.log('Passed. No request failed, and nothing was lost.');
  process.exit(0);
} catch (error) {
  console.error(describeError(error));
  process.exit(1);
}
