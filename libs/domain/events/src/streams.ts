export interface ReleaseId {
  hardware: string;
  slot: string;
  version: string;
}

export interface ScopeId {
  hardware: string;
  slot: string;
  branch: string;
}

/** A stream is the events that one decision needs together. No name or version holds a "/", so none can collide. */
export const streams = {
  hardware: (hardware: string) => `hardware/${hardware}`,
  release: ({ hardware, slot, version }: ReleaseId) => `firmware/${hardware}/${slot}/${version}`,
  releasesOf: (hardware: string) => `firmware/${hardware}/`,
  // Apart from their upload's stream, so that parts sent in parallel don't conflict.
  parts: (uploadId: string) => `parts/${uploadId}`,
  scope: ({ hardware, slot, branch }: ScopeId) => `rollouts/${hardware}/${slot}/${branch}`,
  scopesOf: (hardware: string) => `rollouts/${hardware}/`,
  halts: (hardware: string) => `halts/${hardware}`,
  branches: () => 'branches',
  protections: () => 'protections',
  fleetKeys: () => 'fleet-keys',
  devices: (hardware: string) => `devices/${hardware}`,
  blocks: (hardware: string) => `blocks/${hardware}`,
  enrolments: (hardware: string) => `enrolments/${hardware}`,
  webhooks: () => 'webhooks',
  hawkbit: () => 'hawkbit',
  access: () => 'access',
  // Apart from the rest of access, since they are many and each is looked up by itself.
  login: (loginId: string) => `logins/${loginId}`,
};
