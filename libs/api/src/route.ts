import type { DescMessage } from '@bufbuild/protobuf';
import { EmptySchema } from '@bufbuild/protobuf/wkt';
import { z } from 'zod';
import type { ProblemCode } from './problem.ts';

export type Permission = 'view' | 'upload' | 'release' | 'provision' | 'administer';

export interface Message<Schema extends z.ZodType = z.ZodType> {
  json: Schema;
  proto: DescMessage;
}

/** An answer that is streamed as JSON Lines. `json` is the schema of one line. */
export interface Lines {
  json: z.ZodType;
  lines: true;
}

/** One declaration gives a route its validation, its types, its client and its OpenAPI entry. */
export interface RouteSpec {
  methods: readonly ['GET' | 'POST' | 'PUT' | 'DELETE', ...'PUT'[]];
  path: string;
  summary: string;
  permission: Permission;
  query: z.ZodObject;
  headers?: z.ZodObject;
  /** `bytes` is handed over as a stream. So is `lines`, which is JSON Lines of any length. */
  body?: (Message & { maxBytes: number; maxEntries?: number }) | 'bytes' | 'lines';
  status?: 201;
  response: Message | Lines;
  /** Beyond those that every route has. */
  problems: readonly ProblemCode[];
}

export type Query<Route extends RouteSpec> = z.output<Route['query']>;
export type QueryInput<Route extends RouteSpec> = z.input<Route['query']>;
export type Reply<Route extends RouteSpec> = z.output<Route['response']['json']>;

export const nothing = { json: z.object({}), proto: EmptySchema };
