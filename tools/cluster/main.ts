// Pawl in a real one-node cluster. docs/guides/kubernetes.md says what it shows.
import { cpSync, existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buildLastRelease, REPOSITORY } from '@pawl/test-servers';
import { Argument, program } from 'commander';
import { hostFaults, unpackPrograms } from './host.ts';
import { Images } from './images.ts';
import type { Orders } from './inside.ts';
import { runAsNode } from './isolation.ts';
import { SCENARIOS } from './scenarios.ts';

const interruption = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => interruption.abort());

async function runCluster(scenarios: string[], scratch: string): Promise<void> {
  await unpackPrograms();
  const images = new Images(scratch, interruption.signal);
  const lastRelease = scenarios.includes('upgrade') ? await buildLastRelease() : undefined;
  const archives = [await images.debian(), await images.pawl(REPOSITORY, 'current')];
  if (lastRelease) archives.push(await images.pawl(lastRelease, 'last'));

  const orders: Orders = { scratch, scenarios, archives, lastRelease };
  const inside = [join(REPOSITORY, 'tools/run'), join(import.meta.dirname, 'inside.ts'), JSON.stringify(orders)];
  await runAsNode(scratch, inside, interruption.signal);
}

function keepLogs(scratch: string): void {
  if (!existsSync(join(scratch, 'logs'))) return;
  const folder = mkdtempSync(join(tmpdir(), 'pawl-cluster-logs-'));
  cpSync(join(scratch, 'logs'), folder, { recursive: true, verbatimSymlinks: true });
  console.error(`The logs of the node and its pods are in ${folder}`);
}

await program
  .name('npm run cluster --')
  .description('Build the image, and try the chart in a one-node Kubernetes cluster')
  .addArgument(new Argument('[scenarios...]', 'all, if none is named').choices(Object.keys(SCENARIOS)))
  .action(async (names: string[]) => {
    const faults = hostFaults();
    if (faults.length > 0) program.error(faults.join('\n'));
    const scratch = mkdtempSync(join(tmpdir(), 'pawl-cluster-'));
    try {
      await runCluster(names.length > 0 ? names : Object.keys(SCENARIOS), scratch);
    } catch (error) {
      process.exitCode = interruption.signal.aborted ? 130 : 1;
      if (interruption.signal.aborted) return;
      console.error((error as Error).message);
      keepLogs(scratch);
    } finally {
      rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
    }
  })
  .parseAsync();
