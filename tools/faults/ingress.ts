import { Client } from '@pawl/test-servers';
import type { Deployment, Life, ProcessName } from './deployment.ts';

const ROUTES: [RegExp, ProcessName[]][] = [
  [/^\/v2\/firmware\/upload\//, ['upload']],
  [/^\/v2\/(firmware|hardware)\//, ['catalog']],
  [/^\/v2\/(rollout|branch)\//, ['planner-1', 'planner-2']],
  [/^\/v2\/(auth|access|device)\//, ['access']],
  [/^\/v2\/hawkbit\//, ['hawkbit-1', 'hawkbit-2']],
  [/^\/v2\/(fleet|log)\//, ['fleet']],
];

/** Sends to each replica in turn, dead or alive. It leaves out a frozen one that has a stand-in, as readiness would. */
export class Ingress {
  private turn = 0;

  constructor(private readonly deployment: Deployment) {}

  client(edge: ProcessName = 'edge-1'): Client {
    return new Client(this.deployment.life(edge).server, (path) => this.next(path).server.storageUrl);
  }

  next(path: string): Life {
    const dropped = this.dropped(path);
    const ready = this.replicasOf(path).filter((life) => life !== dropped);
    return ready[this.turn++ % ready.length] as Life;
  }

  dropped(path: string): Life | undefined {
    const replicas = this.replicasOf(path);
    return replicas.length > 1 ? replicas.find(({ isFrozen }) => isFrozen) : undefined;
  }

  private replicasOf(path: string): Life[] {
    const names = ROUTES.find(([prefix]) => prefix.test(path))?.[1] ?? [];
    return names.map((name) => this.deployment.life(name));
  }
}
