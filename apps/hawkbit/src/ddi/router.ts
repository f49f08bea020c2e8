import type { IncomingMessage, ServerResponse } from 'node:http';
import { Logger } from '@nestjs/common';
import { badValue, Problem } from '@pawl/api';
import { Answer, OVERLOADED, type DeviceHost } from '@pawl/edge-kit';
import { deviceIdFault } from '@pawl/protocol';
import { Warnings, type Metrics } from '@pawl/runtime';
import { explainOutage } from '@pawl/service-kit';
import { describeError } from '@pawl/text';
import type { Call, Reply } from './call.ts';
import type { Caller, Gate } from './gate.ts';

const DEVICE_PATH = /^\/([^/?]+)\/controller\/v1\/([^/?]+)\/?([^?]*)/;
const RESOURCE = /^(\w+)(?:\/(\d{1,10}))?(\/\w+)?(?:\/([^/]+))?\/?$/;
const OUTCOMES = ['answered', 'unauthorized', 'blocked', 'refused', 'unavailable'] as const;

/** By method and path under the device's own, such as `POST deploymentBase/:id/feedback`. */
export type Handlers = Partial<Record<string, (call: Call) => Reply | Promise<Reply>>>;

/** Takes the requests under `/{tenant}/controller/v1/{controllerId}`, ahead of the framework. */
export class Router {
  private readonly counts: Record<(typeof OUTCOMES)[number], number>;
  private readonly warnings = new Warnings('hawkbit');

  constructor(
    private readonly handlers: Handlers,
    private readonly gate: Gate,
    private readonly host: DeviceHost,
    metrics: Metrics,
  ) {
    this.counts = metrics.counts('pawl_hawkbit_requests_total', "Requests to hawkBit's device API", OUTCOMES);
  }

  readonly intercept = (request: IncomingMessage, response: ServerResponse): boolean => {
    const path = DEVICE_PATH.exec(request.url ?? '');
    if (!path) return false;
    const send = (reply: Reply): void => {
      this.counts[outcomeOf(reply?.status ?? 200)]++;
      if (response.headersSent) return;
      if (!request.complete) request.resume();
      reply?.send(response);
    };
    const refuse = (error: unknown): void => send(this.refusal(error));
    try {
      const reply = this.host.backlog.admits() ? this.route(path, request, response) : OVERLOADED;
      if (reply instanceof Promise) reply.then(send, refuse);
      else send(reply);
    } catch (error) {
      refuse(error);
    }
    return true;
  };

  private route(
    [, tenant = '', controllerId = '', rest = '']: string[],
    request: IncomingMessage,
    response: ServerResponse,
  ): Reply | Promise<Reply> {
    this.host.replica.check();
    const [, name = rest, id, part = '', filename] = RESOURCE.exec(rest) ?? [];
    const route = `${request.method === 'HEAD' ? 'GET' : String(request.method)} ${name}${id ? '/:id' : ''}${part}${filename ? '/:file' : ''}`;
    const handle = (caller: Caller): Reply | Promise<Reply> => {
      const handler = this.handlers[route];
      if (!handler)
        throw new Problem('no-route', "hawkBit's device API has no such route. Check the method and the path.");
      return handler({ caller, request, response, id: Number(id), filename: filename ?? '' });
    };
    const caller = this.gate.admit(tenant, deviceIdOf(controllerId), request.headers.authorization);
    return caller instanceof Promise ? caller.then(handle) : handle(caller);
  }

  private refusal(error: unknown): Answer {
    if (error instanceof Problem) return Answer.refusal(error);
    if (explainOutage(error)) {
      this.warnings.warn(`Devices are told to try again: ${describeError(error)}`);
      return Answer.refusal(new Problem('unavailable', "Pawl can't reach its storage. Try again."));
    }
    new Logger('hawkbit').error(error);
    return Answer.refusal(new Problem('internal', 'The hawkbit service failed. Its log has the cause.'));
  }
}

function deviceIdOf(segment: string): string {
  let fault: string | undefined = 'must be percent-encoded UTF-8';
  try {
    const deviceid = decodeURIComponent(segment);
    fault = deviceIdFault(deviceid);
    if (!fault) return deviceid;
  } catch {
    // The fault is named above.
  }
  throw badValue('bad-parameter', 'The controller id', segment, String(fault));
}

function outcomeOf(status: number): (typeof OUTCOMES)[number] {
  if (status < 400) return 'answered';
  if (status >= 500) return 'unavailable';
  return status === 401 ? 'unauthorized' : status === 403 ? 'blocked' : 'refused';
}
