import { Injectable } from '@nestjs/common';
import type { DeliveryResult } from '@pawl/api';
import { describeError } from '@pawl/text';
import type { Endpoint } from '../endpoint.repository.ts';
import { FORMATS } from '../messages/formats.ts';
import type { SentEvent } from '../messages/message.ts';
import type { Subscription } from '../subscriptions.ts';
import { WebhookOptions } from '../webhook-options.ts';
import { post, TIMEOUT_MS } from './post.ts';
import { permittedAddresses } from './resolve.ts';
import { signedHeaders } from './signature.ts';

export interface Attempt {
  result: DeliveryResult;
  retryAfter?: string;
}

/** Makes one attempt to deliver one event. What it says of a failure may name the URL's host, but no more of it. */
@Injectable()
export class Sender {
  constructor(private readonly options: WebhookOptions) {}

  async requirePermitted(url: URL): Promise<void> {
    await permittedAddresses(url, this.options.allowedRanges, AbortSignal.timeout(TIMEOUT_MS));
  }

  async send(event: SentEvent, { data }: Subscription, endpoint: Endpoint, cutOff?: AbortSignal): Promise<Attempt> {
    const { contentType, render } = FORMATS[data.format];
    const [url, at] = [new URL(endpoint.url), Date.now()];
    const body = JSON.stringify(render(event, this.options.consoleUrl));
    const headers = {
      'content-type': contentType,
      'user-agent': 'pawl',
      ...signedHeaders(endpoint.secret, event.id, body, at),
    };
    const timeout = AbortSignal.timeout(TIMEOUT_MS);
    const signal = cutOff ? AbortSignal.any([timeout, cutOff]) : timeout;
    try {
      const addresses = await permittedAddresses(url, this.options.allowedRanges, signal);
      const { status, retryAfter } = await post(url, { addresses, headers, body, signal });
      const error = statusFault(status);
      return { result: { at, delivered: !error, status, error }, retryAfter };
    } catch (cause) {
      const error = timeout.aborted ? `No answer came within ${TIMEOUT_MS / 1000} seconds.` : asSentence(cause);
      return { result: { at, delivered: false, error } };
    }
  }
}

function statusFault(status: number): string | undefined {
  if (status >= 200 && status < 300) return undefined;
  const isRedirect = status >= 300 && status < 400;
  return `The receiver answered ${status}${isRedirect ? ', and redirects are not followed' : ''}.`;
}

function asSentence(error: unknown): string {
  return describeError(error)
    .trim()
    .replace(/[.:]?$/, '.');
}
