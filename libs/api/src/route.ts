import type { DescMessage } from '@bufbuild/protobuf';
import { EmptySchema } from '@bufbuild/protobuf/wkt';
import { z } from 'zod';
import type { ProblemCode } from './problem.ts';

export type Permission = 'view' | 'upload' | 'release' | 'provision' | 'administer';

export interface Message<Schema extends z.ZodType = z.ZodType> {
  json: Schema;
  proto: DescMessage;
}

/** One declaration gives a route its validation, its types, its client and its OpenAPI entry. */
export interface RouteSpec {
  methods: readonly ['GET' | 'POST' | 'PUT' | 'DELETE', ...'PUT'[]];
  path: string;
  summary: string;
  permission: Permission;
  query: z.ZodObject;
  headers?: z.ZodObject;
  /** `bytes` is handed over as a stream. */
  body?: (Message & { maxBytes: number; maxEntries?: number }) | 'bytes';
  status?: 201;
  response: Message;
  /** Beyond those that every route has. */
  problems: readonly ProblemCode[];
}

export type Query<Route extends RouteSpec> = z.output<Route['query']>;
export type QueryInput<Route extends RouteSpec> = z.input<Route['query']>;
export type Reply<Route extends RouteSpec> = z.output<Route['response']['json']>;

export const nothing = { json: z.object({}), proto: EmptySchema };
