import { join } from 'node:path';
import { Agent, RUNNING_MARK, type AgentConfig } from '@pawl/agent-core';
import { host } from '#host';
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
  await requireOnlyAgent(config.state_dir);
  // Being stopped is no worse than a power cut, so there is nothing to wait for.
  host.exitOnSignal(join(config.state_dir, RUNNING_MARK));
  const agent = new Agent(identity, realPorts(config, ca));

  if (!once) {
    log(
      'info',
      `Polling ${identity.server} as ${identity.hardware} ${identity.deviceid}, every ${config.poll_interval} s or so.`,
    );
    return agent.run();
  }
  const cycle = await agent.cycle();
  await agent.stop();
  console.log(cycle.outcome);
  return cycle.outcome === 'failed' ? 1 : 0;
}
