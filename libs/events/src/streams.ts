import type { PawlEvent } from './events.ts';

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
  // Apart from their upload's stream, so that parts sent in parallel don't conflict.
  parts: (uploadId: string) => `parts/${uploadId}`,
  scope: ({ hardware, slot, branch }: ScopeId) => `rollouts/${hardware}/${slot}/${branch}`,
  halts: (hardware: string) => `halts/${hardware}`,
  branches: () => 'branches',
  fleetKeys: () => 'fleet-keys',
  devices: (hardware: string) => `devices/${hardware}`,
};

export function streamOf({ type, data }: PawlEvent): string {
  switch (type) {
    case 'hardware.created':
      return streams.hardware(data.hardware);
    case 'upload.part_added':
      return streams.parts(data.upload_id);
    case 'upload.started':
    case 'upload.completed':
    case 'upload.deleted':
    case 'firmware.registered':
    case 'firmware.deleted':
      return streams.release(data);
    case 'rollout.created':
    case 'rollout.expanded':
    case 'rollout.paused':
    case 'rollout.resumed':
    case 'plan.set':
    case 'plan.cancelled':
      return streams.scope(data);
    case 'halt.declared':
    case 'halt.released':
      return streams.halts(data.hardware);
    case 'branch.created':
      return streams.branches();
    case 'branch.devices_added':
    case 'branch.device_removed':
      return streams.devices(data.hardware);
    case 'fleet_key.adopted':
      return streams.fleetKeys();
  }
}
