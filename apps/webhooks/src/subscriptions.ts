import { LIMITS } from '@pawl/api';
import type { EventData, LoggedEvent, PawlEvent } from '@pawl/events';
import { Refusal } from '@pawl/rules';

/** What the log knows of a webhook. It gets the events that come after this one. */
export type Subscription = LoggedEvent<'webhook.added'>;

/** The webhooks that stand, by id and oldest first. */
export function subscriptionsOf(history: LoggedEvent[]): Map<string, Subscription> {
  const standing = new Map<string, Subscription>();
  for (const event of history) {
    if (event.type === 'webhook.added') standing.set(event.data.webhook_id, event);
    if (event.type === 'webhook.removed') standing.delete(event.data.webhook_id);
  }
  return standing;
}

export function wasRemoved(history: LoggedEvent[], id: string): boolean {
  return history.some(({ type, data }) => type === 'webhook.removed' && data.webhook_id === id);
}

export function requireSubscription(history: LoggedEvent[], id: string): Subscription {
  const subscription = subscriptionsOf(history).get(id);
  if (subscription) return subscription;
  throw new Refusal('webhook-not-found', `There is no webhook ${id}.`);
}

export function addWebhook(history: LoggedEvent[], data: EventData<'webhook.added'>): PawlEvent[] {
  if (subscriptionsOf(history).size < LIMITS.webhooks) return [{ type: 'webhook.added', data }];
  throw new Refusal('too-many-webhooks', `There are ${LIMITS.webhooks} webhooks, which is the limit. Remove one.`);
}

export function removeWebhook(history: LoggedEvent[], id: string): PawlEvent[] {
  requireSubscription(history, id);
  return [{ type: 'webhook.removed', data: { webhook_id: id } }];
}
