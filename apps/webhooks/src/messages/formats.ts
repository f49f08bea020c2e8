import type { Webhook } from '@pawl/api';
import type { SentEvent } from './message.ts';
import { slackMessage } from './slack.ts';

interface Format {
  contentType: string;
  /** What a webhook that names no types gets. Every event, if absent. */
  defaultTypes?: string[];
  render: (event: SentEvent, consoleUrl: string | undefined) => object;
}

export const FORMATS: Record<Webhook['format'], Format> = {
  cloudevents: { contentType: 'application/cloudevents+json', render: (event) => event },
  slack: {
    contentType: 'application/json',
    defaultTypes: ['rollout', 'halt', 'branch.protected', 'branch.unprotected', 'hardware.manifests_required'],
    render: slackMessage,
  },
};
