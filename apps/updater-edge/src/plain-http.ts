// For the two routes that run on node:http, ahead of the framework.
import type { ServerResponse } from 'node:http';
import { Logger } from '@nestjs/common';
import { Problem } from '@pawl/api';

export function hasPath(url: string, path: string): boolean {
  return url.startsWith(path) && (url.length === path.length || url[path.length] === '?');
}

export function noContent(response: ServerResponse): void {
  response.writeHead(204, ['cache-control', 'no-store']).end();
}

export function refuse(response: ServerResponse, error: unknown): void {
  if (!(error instanceof Problem)) new Logger('updater-edge').error(error);
  const problem = error instanceof Problem ? error : new Problem('internal', 'The edge failed. Its log has the cause.');
  const body = JSON.stringify(problem);
  const headers = { ...problem.headers, 'content-length': Buffer.byteLength(body), 'cache-control': 'no-store' };
  response.writeHead(problem.status, headers).end(body);
}
