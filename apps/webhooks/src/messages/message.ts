import type { CLOUD_EVENT, LoggedEvent } from '@pawl/events';

/** What `webhook test` sends. It is not in the log, so it has no position. */
export type TestEvent = typeof CLOUD_EVENT & {
  id: string;
  type: 'webhook.test';
  time: string;
  actor: string;
  data: { webhook_id: string };
};

export type SentEvent = LoggedEvent | TestEvent;
