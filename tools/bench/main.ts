import { cpus, totalmem } from 'node:os';
import { Sandbox } from '@pawl/test-servers';
import { describeError } from '@pawl/text';
import { agentMemory } from './agent.ts';
import { consoleViews } from './console.ts';
import { edge } from './edge.ts';
import { enrolment } from './enrolment.ts';
import type { Figure } from './figure.ts';
import { fleet } from './fleet.ts';
import { guard } from './guard.ts';
import { labels } from './labels.ts';
import { hawkbit } from './hawkbit.ts';
import { nginx } from './nginx.ts';
import { pause } from './pause.ts';
import { polls } from './polls.ts';
import { replay } from './replay.ts';
import { reports } from './reports.ts';
import { uploadToFolder, uploadToS3 } from './upload.ts';

const BENCHMARKS: Record<string, (sandbox: Sandbox) => Promise<Figure[]>> = {
  edge,
  polls,
  nginx,
  labels,
  hawkbit,
  pause,
  upload: uploadToFolder,
  agent: agentMemory,
  guard,
  reports,
  fleet,
  console: consoleViews,
  replay,
  enrolment,
  'upload-s3': uploadToS3,
};
// upload-s3 keeps 9 GB in the memory of its S3 server, so it runs only when it is named.
const names =
  process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS).filter((name) => name !== 'upload-s3');

console.log(
  `${cpus().length} × ${String(cpus()[0]?.model)}, ${Math.round(totalmem() / 2 ** 30)} GiB, Node ${process.versions.node}`,
);
for (const name of names) {
  console.log(`\n${name}`);
  const sandbox = new Sandbox();
  try {
    const benchmark = BENCHMARKS[name];
    if (!benchmark) throw new Error(`There is no such benchmark. Choose from: ${Object.keys(BENCHMARKS).join(', ')}.`);
    for (const { what, value, goal } of await benchmark(sandbox)) {
      console.log(`  ${what.padEnd(52)}${value}${goal ? `  (${goal.text}: ${goal.isMet ? 'met' : 'MISSED'})` : ''}`);
      if (goal?.isMet === false) process.exitCode = 1;
    }
  } catch (error) {
    console.log(`  Failed: ${describeError(error)}`);
    process.exitCode = 1;
  } finally {
    await sandbox.close();
  }
}
