import { writeFile } from 'node:fs/promises';
import { Agent, type AgentConfig, type Cycle } from '@pawl/agent-core';
import { describeError } from '@pawl/errors';
import type { Config } from './config.ts';
import { requireOnlyAgent } from './only-one.ts';
import { log, realPorts } from './ports/index.ts';

/** Returns the exit code, and only with `once`. */
export async function runAgent(
  config: Config,
  identity: AgentConfig,
  ca: string | undefined,
  once: boolean,
): Promise<number> {
  // Being stopped is no worse than a power cut, so there is nothing to wait for.
  for (const signal of ['SIGTERM', 'SIGINT']) process.on(signal, () => process.exit(0));
  await requireOnlyAgent(config.state_dir);
  const agent = new Agent(identity, realPorts(config, ca));

  if (!once) {
    log(
      'info',
      `Polling ${identity.server} as ${identity.hardware} ${identity.deviceid}, every ${config.poll_interval} s or so.`,
    );
    return agent.run(giveProof);
  }
  const cycle = await agent.cycle();
  await giveProof(cycle);
  console.log(cycle.outcome);
  return cycle.outcome === 'failed' ? 1 : 0;
}

/** Tells the launcher that this agent is one to fall back on. */
async function giveProof({ answered }: Cycle): Promise<void> {
  const file = process.env.PAWL_AGENT_PROOF;
  if (file && answered) await writeFile(file, '').catch((error: unknown) => log('warning', describeError(error)));
}
