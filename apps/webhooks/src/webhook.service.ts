import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { DeliveryResult, Routes, Webhook } from '@pawl/api';
import { EventLog } from '@pawl/event-log';
import { CLOUD_EVENT, streams } from '@pawl/events';
import { Refusal } from '@pawl/rules';
import { Metrics } from '@pawl/runtime';
import { newId, type Call } from '@pawl/service-kit';
import { countBacklog } from './backlog.ts';
import { Sender } from './delivery/sender.ts';
import { newSecret } from './delivery/signature.ts';
import { EndpointRepository, type Endpoint } from './endpoint.repository.ts';
import type { TestEvent } from './messages/message.ts';
import { addWebhook, removeWebhook, requireSubscription, subscriptionsOf, type Subscription } from './subscriptions.ts';

@Injectable()
export class WebhookService {
  constructor(
    private readonly log: EventLog,
    private readonly endpoints: EndpointRepository,
    private readonly sender: Sender,
    metrics: Metrics,
  ) {
    metrics.gauge('pawl_webhook_backlog_events', 'Events that wait to be delivered, over all webhooks', async () =>
      (await this.list()).reduce((sum, { backlog }) => sum + backlog, 0),
    );
    metrics.gauge(
      'pawl_webhooks_failing',
      'Webhooks whose last attempt failed, or whose URL is lost',
      async () => (await this.list()).filter(({ status }) => status !== 'active').length,
    );
  }

  async add({ actor, query, body }: Call<Routes['addWebhook']>): Promise<Webhook> {
    const url = new URL(body.url);
    await this.sender.requirePermitted(url);
    const [id, secret] = [newId(), newSecret()];
    const types = query.types === undefined ? undefined : [...new Set(query.types.split(','))];
    const data = { webhook_id: id, origin: url.origin, format: query.format, ...(types && { types }) };

    // The secrets go first, so that no crash leaves a webhook in the log without them.
    await this.endpoints.add({ id, url: url.href, secret });
    try {
      const [added] = await this.log.execute(actor, async (facts) =>
        addWebhook(await facts.stream(streams.webhooks()), data),
      );
      const webhook = { ...asAdded(added as Subscription), status: 'active', backlog: 0 } as const;
      if (webhook.id === id) return { ...webhook, secret };
      // A repeat under an idempotency key is given the first request's event.
      await this.endpoints.remove(id);
      return webhook;
    } catch (error) {
      // After any other error the event may be in the log all the same. The courier finds out.
      if (error instanceof Refusal) await this.endpoints.remove(id);
      throw error;
    }
  }

  async list(): Promise<Webhook[]> {
    const subscriptions = subscriptionsOf(await this.log.stream(streams.webhooks()));
    const endpoints = await this.endpoints.byId();
    const webhooks: Webhook[] = [];
    for (const [id, subscription] of subscriptions) webhooks.push(await this.describe(subscription, endpoints.get(id)));
    return webhooks;
  }

  async remove({ actor, query: { id } }: Call<Routes['removeWebhook']>): Promise<void> {
    await this.log.execute(actor, async (facts) => removeWebhook(await facts.stream(streams.webhooks()), id));
    await this.endpoints.remove(id);
  }

  async test({ actor, query: { id } }: Call<Routes['testWebhook']>): Promise<DeliveryResult> {
    const subscription = requireSubscription(await this.log.stream(streams.webhooks()), id);
    const endpoint = (await this.endpoints.byId()).get(id);
    if (!endpoint) {
      throw new Refusal(
        'webhook-not-found',
        `This database lacks the URL of webhook ${id}. Remove it, and add it again.`,
      );
    }
    const event: TestEvent = {
      ...CLOUD_EVENT,
      id: randomUUID(),
      type: 'webhook.test',
      time: new Date().toISOString(),
      actor,
      data: { webhook_id: id },
    };
    const { result } = await this.sender.send(event, subscription, endpoint);
    if (result.delivered) await this.endpoints.retryNow(id);
    return result;
  }

  private async describe(subscription: Subscription, endpoint: Endpoint | undefined): Promise<Webhook> {
    if (!endpoint) return { ...asAdded(subscription), status: 'lost', backlog: 0 };
    const { failures, position, last_result, lease, due_at } = endpoint;
    return {
      ...asAdded(subscription),
      status: failures > 0 ? 'failing' : 'active',
      backlog: await countBacklog(this.log, subscription, position),
      last_result: last_result ?? undefined,
      retry_at: failures > 0 && !lease ? due_at.getTime() : undefined,
    };
  }
}

function asAdded({ data, time, actor }: Subscription): Omit<Webhook, 'status' | 'backlog'> {
  const { webhook_id: id, origin, format, types } = data;
  return { id, origin, format, types, created_at: Date.parse(time), created_by: actor };
}
