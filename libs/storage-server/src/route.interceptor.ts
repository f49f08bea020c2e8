import type { IncomingHttpHeaders } from 'node:http';
import { Injectable, type CallHandler, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import { encodeProtobuf, namesProtobuf, parseHeaders, parseQuery, Problem, PROTOBUF, type RouteSpec } from '@pawl/api';
import { JSON_LINES } from '@pawl/events';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { map, type Observable } from 'rxjs';
import { readBody } from './request-body.ts';
import { streamLines } from './response-lines.ts';
import { Tickets, type Caller } from './tickets.ts';

export const ROUTE_SPEC = Symbol('route spec');

export type RequestWithCall = FastifyRequest & { call?: object };

/** Holds a handler to its route's declaration: ticket, permission, parameters and body in; JSON or protobuf out. */
@Injectable()
export class RouteInterceptor implements NestInterceptor {
  constructor(
    private readonly reflector: Reflector,
    private readonly tickets: Tickets,
  ) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const route = this.reflector.get<RouteSpec>(ROUTE_SPEC, context.getHandler());
    const request = context.switchToHttp().getRequest<RequestWithCall>();
    const reply = context.switchToHttp().getResponse<FastifyReply>();

    request.call = {
      actor: this.authorise(request.headers, route).name,
      query: parseQuery(route.query, request.url),
      headers: route.headers && parseHeaders(route.headers, request.headers),
      body: route.body && (await readBody(request.raw, route.body)),
    };

    return next.handle().pipe(
      map((result: unknown) => {
        void reply.header('cache-control', 'no-store');
        if ('lines' in route.response) {
          void reply.type(JSON_LINES);
          return streamLines(result as AsyncIterable<object>);
        }
        // Parsing drops every field that the contract doesn't name.
        const value = route.response.json.parse(result ?? {});
        if (!namesProtobuf(request.headers.accept)) return value;
        void reply.type(PROTOBUF);
        return Buffer.from(encodeProtobuf(route.response.proto, value));
      }),
    );
  }

  private authorise(headers: IncomingHttpHeaders, { permission }: RouteSpec): Caller {
    const ticket = /^Bearer +(.+)$/i.exec(headers.authorization ?? '')?.[1] ?? headers['x-ya-user-ticket']?.toString();
    if (!ticket) throw new Problem('unauthorized', 'The request has no ticket. Send "Authorization: Bearer <token>".');
    const caller = this.tickets.callerOf(ticket);
    if (!caller) throw new Problem('unauthorized', "The ticket is not valid. Check that the token is this instance's.");
    if (!caller.may(permission)) {
      throw new Problem('forbidden', `${caller.name} lacks the "${permission}" permission. Ask an admin.`);
    }
    return caller;
  }
}
