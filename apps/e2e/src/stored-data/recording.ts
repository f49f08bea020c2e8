import { hash } from 'node:crypto';
import { join } from 'node:path';
import { REPOSITORY, request, type Client } from '@pawl/test-servers';

/** It has a folder for each recording: `log.jsonl`, `dump.sql`, the images in `store`, and `answers.json`. */
export const STORED_DATA = join(REPOSITORY, 'apps/e2e/stored-data');

/** Wording, and what changes as time passes. */
const UNSTABLE = ['detail', 'summary', 'title', 'eligible'];

export interface Question {
  /** A path and query, of the Storage API or the edge. */
  path: string;
  /** A device's signature, or another ticket than the admin's. */
  headers?: Record<string, string>;
  /** Telemetry is in the dump, and not in the log. */
  needsTelemetry?: boolean;
}

export interface Answer {
  status: number;
  body?: unknown;
}

export interface Recording {
  secrets: { PAWL_ADMIN_TOKEN: string; PAWL_FLEET_KEY: string };
  /** In the order in which to ask: a poll changes telemetry, so polls come last. */
  answers: (Question & Answer)[];
  /** Only a ticket whose stored digest matches is told that it was revoked. A valid one would expire some day. */
  revokedToken: string;
}

/** The answer in a form that stays the same from one start, and one year, to the next. */
export async function ask({ server, token }: Client, { path, headers }: Question): Promise<Answer> {
  const { status, body } = path.startsWith('/v2/')
    ? await request(server.storageUrl + path, { headers: { authorization: `Bearer ${token}`, ...headers } })
    : await request(server.updaterUrl + path, { headers });
  return body === undefined ? { status } : { status, body: await lasting(body) };
}

/** A link expires, so the digest of what it gives stands in for it. */
async function lasting(value: unknown): Promise<unknown> {
  if (typeof value === 'string' && value.startsWith('http://')) {
    return `a link to ${hash('sha256', (await request(value)).bytes)}`;
  }
  if (Array.isArray(value)) return Promise.all(value.map(lasting));
  if (typeof value !== 'object' || value === null) return value;
  const fields = Object.entries(value).filter(([key]) => !UNSTABLE.includes(key));
  return Object.fromEntries(
    await Promise.all(fields.map(async ([key, field]) => [key, await lasting(field)] as const)),
  );
}
