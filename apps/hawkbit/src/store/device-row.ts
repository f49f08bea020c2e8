import { hash } from 'node:crypto';
import { newController, type Action, type Controller } from '@pawl/rules';
import { sql } from 'kysely';

export interface DeviceKey {
  hardware: string;
  deviceid: string;
}

export interface DeviceRow extends DeviceKey {
  /** The log's position when the row was made. A later decommissioning voids it, even before it is deleted. */
  born: number;
  revision: number;
  token_digest: string | null;
  imported_version: string | null;
  /** Null until it has been heard. */
  state:
    | (Omit<Controller, 'actions' | 'importedVersion'> & {
        /** Its polls must go through Postgres. */
        isBusy: boolean;
        /** Of its last report. */
        seq: number;
      })
    | null;
}

export interface WholeRow extends DeviceRow {
  actions: Action[];
}

export const COLUMNS = sql`hardware, deviceid, born, revision, token_digest, imported_version, state`;

export function controllerOf({ state, imported_version, actions = [] }: DeviceRow & Partial<WholeRow>): Controller {
  return { ...(state ?? newController()), importedVersion: imported_version ?? undefined, actions };
}

/** No name holds a "/". */
export function keyOf({ hardware, deviceid }: DeviceKey): string {
  return `${hardware}/${deviceid}`;
}

/** With the owner in it, equal tokens don't show as equal, and one guess tests one device. */
export function digestOf(owner: string, token: string): string {
  return hash('sha256', `${owner}\n${token}`, 'base64url');
}
