import { finished } from 'node:stream/promises';
import { Injectable, type CallHandler, type ExecutionContext, type NestInterceptor } from '@nestjs/common';
import { Reflector } from '@nestjs/core';
import {
  encodeProtobuf,
  IDEMPOTENCY_KEY,
  keyHeader,
  namesProtobuf,
  parseHeaders,
  parseQuery,
  PROTOBUF,
  REPLAYED,
  takesKey,
  type RouteSpec,
} from '@pawl/api';
import { JSON_LINES } from '@pawl/events';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { lastValueFrom, of, type Observable } from 'rxjs';
import { Authorisation } from './authorisation.ts';
import { fingerprinted } from './fingerprint.ts';
import { requireSenderWaits } from './late-commands.ts';
import { Repeats } from './repeats.ts';
import { readBody } from './request-body.ts';
import { streamLines } from './response-lines.ts';

export const ROUTE_SPEC = Symbol('route spec');

export type RequestWithCall = FastifyRequest & { call?: object; user?: string };

/** Holds a handler to its route's declaration: ticket, permission, parameters, key and body in; JSON or protobuf out. */
@Injectable()
export class RouteInterceptor implements NestInterceptor {
  constructor(
    private readonly reflector: Reflector,
    private readonly authorisation: Authorisation,
    private readonly repeats: Repeats,
  ) {}

  async intercept(context: ExecutionContext, next: CallHandler): Promise<Observable<unknown>> {
    const route = this.reflector.get<RouteSpec>(ROUTE_SPEC, context.getHandler());
    const request = context.switchToHttp().getRequest<RequestWithCall>();
    const reply = context.switchToHttp().getResponse<FastifyReply>();

    const caller = await this.authorisation.admit(request.headers, route);
    request.user = caller?.user;
    const query = parseQuery(route.query, request.url);
    if (caller) await this.authorisation.requireReach(caller, route, query);
    const key = takesKey(route) ? parseHeaders(keyHeader, request.headers)[IDEMPOTENCY_KEY] : undefined;
    const input = {
      headers: route.headers && parseHeaders(route.headers, request.headers),
      body: route.body && (await readBody(request.raw, route.body)),
    };
    const keyed = caller && key && { actor: caller.user, key, ...fingerprinted(route, request.url, input) };
    request.call = {
      ...caller,
      ...input,
      ...(keyed && { body: keyed.body }),
      actor: caller?.user,
      query,
      requireSenderWaits: () => requireSenderWaits(request),
    };

    void reply.header('cache-control', 'no-store');
    const { response } = route;
    if ('lines' in response) {
      const lines = (await lastValueFrom(next.handle())) as AsyncIterable<object>;
      void reply.type(JSON_LINES);
      return of(streamLines(lines));
    }

    // Parsing drops every field that the contract doesn't name.
    const handle = async (): Promise<unknown> => response.json.parse((await lastValueFrom(next.handle())) ?? {});
    const { value, isRepeat } = keyed
      ? await this.repeats.answer(route, keyed, handle)
      : { value: await handle(), isRepeat: false };
    if (isRepeat) {
      void reply.header(REPLAYED, 'true');
      // A proxy may lose an answer that comes while it is still sending the part.
      if (route.body === 'bytes') await finished(request.raw.resume()).catch(() => undefined);
    }
    if (!namesProtobuf(request.headers.accept)) return of(value);
    void reply.type(PROTOBUF);
    return of(Buffer.from(encodeProtobuf(response.proto, value)));
  }
}
