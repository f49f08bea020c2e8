import type { IncomingMessage, ServerResponse } from 'node:http';
import { Answer } from '@pawl/edge-kit';
import type { Caller } from './gate.ts';

export interface Call {
  caller: Caller;
  request: IncomingMessage;
  response: ServerResponse;
  /** Of the action or the software module in the path. */
  id: number;
  filename: string;
}

/** Undefined means that the handler has answered by itself. */
export type Reply = Answer | undefined;

/** Clients take any other status than 200 for an error. */
export const DONE = new Answer(200, { 'content-length': '0' });

export function json({ request }: Call, document: object): Answer {
  const type = request.headers.accept?.includes('application/hal+json') ? 'application/hal+json' : 'application/json';
  return new Answer(200, { 'content-type': type }, JSON.stringify(document));
}
