import { eventSchemas, logAttributes } from '@pawl/events';
import { name } from '@pawl/protocol';
import { z } from 'zod';
import { flag, integer, page } from '../fields.ts';
import * as proto from '../generated/pawl/storage/v2/log_pb.ts';
import type { RouteSpec } from '../route.ts';

/** The services whose tables hold nothing but what the log says. */
export const PROJECTIONS = ['upload', 'catalog', 'rollout-planner'] as const;

const TYPES = Object.keys(eventSchemas);
export const FAMILIES = [...new Set(TYPES.map((type) => type.replace(/\..*/, '')))];

export const typeOrFamily = z.string().refine((text) => TYPES.includes(text) || FAMILIES.includes(text), {
  error: `must be an event type, such as rollout.paused, or one of: ${FAMILIES.join(', ')}`,
});
const actor = z
  .string()
  .refine((text) => /^\P{Cc}+$/u.test(text), { error: 'must be a name without control characters' });
const hash = z.string().regex(/^[0-9a-f]{64}$/, { error: 'must be 64 lowercase hex digits' });
const until = integer(0).optional().describe('The last position to include');

const event = z
  .object({ ...logAttributes, type: z.string(), data: z.record(z.string(), z.unknown()) })
  .meta({ id: 'LogEvent', description: 'A CloudEvent 1.0. The AsyncAPI document has the data of each type.' });
const head = z.object({ position: z.int(), hash: z.string() }).meta({ id: 'LogHead' });
const verdict = z
  .object({
    intact: z.boolean(),
    position: z.int().describe('Of the last sound event'),
    hash: z.string().describe('Of the last sound event'),
    first_altered: z.int().optional(),
    detail: z.string().optional(),
  })
  .meta({ id: 'LogVerdict' });

export const logRoutes = {
  logHead: {
    methods: ['GET'],
    path: '/v2/log/head',
    summary: "The newest event's position and hash",
    permission: 'view',
    reach: 'part',
    query: z.object({}),
    response: { json: head, proto: proto.LogHeadSchema },
    problems: [],
  },
  listEvents: {
    methods: ['GET'],
    path: '/v2/log/list',
    summary: 'List events by position',
    permission: 'view',
    reach: 'part',
    query: z.object({
      after: integer(0).default(0).describe('The last position to leave out'),
      until,
      type: typeOrFamily.optional().describe('A type, or the part before its dot'),
      hardware: name.optional(),
      rollout_id: integer(0).optional(),
      actor: actor.optional(),
      newest_first: flag.default(false),
      results: page.results,
    }),
    response: { json: z.array(event), proto: proto.LogEventListSchema },
    problems: ['unknown-hardware'],
  },
  exportLog: {
    methods: ['GET'],
    path: '/v2/log/export',
    summary: 'Stream the log as JSON Lines, up to its present head',
    permission: 'administer',
    query: z.object({ until }),
    response: { json: event, lines: true },
    problems: [],
  },
  importLog: {
    methods: ['POST'],
    path: '/v2/log/import',
    summary: 'Fill an empty log from an export, all or nothing',
    permission: 'administer',
    query: z.object({ hash: hash.optional().describe('The hash that the last event must have') }),
    body: 'lines',
    response: { json: head, proto: proto.LogHeadSchema },
    problems: ['bad-log', 'log-not-empty'],
  },
  verifyLog: {
    methods: ['GET'],
    path: '/v2/log/verify',
    summary: 'Check the hash chain',
    permission: 'view',
    query: z.object({ hash: hash.optional().describe('A hash that some event must have') }),
    response: { json: verdict, proto: proto.LogVerdictSchema },
    problems: [],
  },
  rebuildProjection: {
    methods: ['POST'],
    path: '/v2/log/rebuild',
    summary: "Rebuild a service's tables from the log, while it goes on answering",
    permission: 'administer',
    query: z.object({ projection: z.enum(PROJECTIONS, { error: `must be one of: ${PROJECTIONS.join(', ')}` }) }),
    response: { json: z.object({ projection: z.string(), position: z.int() }), proto: proto.LogRebuildSchema },
    problems: [],
  },
} as const satisfies Record<string, RouteSpec>;
