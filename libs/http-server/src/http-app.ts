import { createServer, type IncomingMessage, type RequestListener, type ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { DynamicModule } from '@nestjs/common';
import { NestFactory } from '@nestjs/core';
import { FastifyAdapter, type NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyError, FastifyReply } from 'fastify';
import { malformed, ProblemFilter, sendProblem, type Explain } from './problem.filter.ts';
import { handleUnparsable } from './unparsable.ts';

/** Longer than a load balancer keeps an idle connection, so that it is never the one surprised by a close. */
const KEEP_ALIVE_MS = 72_000;
const DRAIN_MS = 5000;

export interface HttpOptions {
  explain?: Explain;
  /** The time a client has to send one whole request. */
  requestTimeoutMs: number;
  /** Sees each request before the framework does, and returns true if it has taken it. */
  intercept?: (request: IncomingMessage, response: ServerResponse) => boolean;
}

export async function createHttpApp(module: DynamicModule, options: HttpOptions): Promise<NestFastifyApplication> {
  const { explain, intercept, requestTimeoutMs: requestTimeout } = options;
  const adapter: FastifyAdapter = new FastifyAdapter({
    serverFactory: (route: RequestListener) =>
      createServer({ keepAliveTimeout: KEEP_ALIVE_MS, requestTimeout }, (request, response) => {
        if (!intercept?.(request, response)) route(request, response);
      }),
    clientErrorHandler: (error: Error, socket: Socket) => handleUnparsable(adapter.getHttpServer(), error, socket),
    frameworkErrors: (error: FastifyError, _request: unknown, reply: FastifyReply) =>
      sendProblem(reply, malformed(error)),
  });
  // Bodies stay unread until a route has checked the ticket and knows its own limit.
  adapter.getInstance().removeAllContentTypeParsers();
  adapter.getInstance().addContentTypeParser('*', (_request, _body, done) => done(null));

  const app = await NestFactory.create<NestFastifyApplication>(module, adapter, {
    bodyParser: false,
    abortOnError: false,
  });
  return app.useGlobalFilters(new ProblemFilter(explain));
}

/** Lets the requests in flight finish, for a few seconds. */
export async function closeHttpApp(app: NestFastifyApplication): Promise<void> {
  const server = app.getHttpServer();
  const idle = setInterval(() => server.closeIdleConnections(), 50);
  const patience = setTimeout(() => server.closeAllConnections(), DRAIN_MS);
  await new Promise((resolve) => server.close(resolve));
  clearInterval(idle);
  clearTimeout(patience);
  await app.close();
}
