import { z } from 'zod';
import * as proto from '../generated/pawl/storage/v2/webhook_pb.ts';
import { LIMITS } from '../limits.ts';
import { nothing, type RouteSpec } from '../route.ts';
import { deliveryResult, webhook, WEBHOOK_FORMATS } from '../webhook-resources.ts';
import { FAMILIES, typeOrFamily } from './log.routes.ts';

const id = z
  .string()
  .regex(/^[0-9a-f]{16}$/, { error: "must be a webhook's id, as the list of webhooks has it" })
  .meta({ writeOnly: true });

const types = z.string().refine((text) => text.split(',').every((type) => typeOrFamily.safeParse(type).success), {
  error: `must be event types with commas between them. Each is a whole type, such as rollout.paused, or one of: ${FAMILIES.join(', ')}`,
});

const url = z
  .url({ protocol: /^https?$/, error: 'must be a URL that begins with https:// or http://' })
  .max(LIMITS.webhookUrlLength, { error: `must have at most ${LIMITS.webhookUrlLength} characters` })
  .refine(hasReadablePassword, { error: 'must have any "%" in its user name or password written as %25' });

function hasReadablePassword(text: string): boolean {
  const { username = '', password = '' } = URL.parse(text) ?? {};
  try {
    decodeURIComponent(`${username}:${password}`);
    return true;
  } catch {
    return false;
  }
}

export const webhookRoutes = {
  addWebhook: {
    methods: ['POST'],
    path: '/v2/webhook/add',
    summary: 'Send the events from now on to a URL',
    permission: 'administer',
    query: z.object({
      types: types.optional().describe('Types of event, or the parts before their dots, with commas between them'),
      format: z
        .enum(WEBHOOK_FORMATS, { error: `must be one of: ${WEBHOOK_FORMATS.join(', ')}` })
        .default('cloudevents'),
    }),
    // The URL is often a secret, and proxies log queries.
    body: { json: z.strictObject({ url }), proto: proto.NewWebhookSchema, maxBytes: LIMITS.credentialBytes },
    response: { json: webhook, proto: proto.WebhookSchema },
    problems: ['address-refused', 'too-many-webhooks'],
  },
  listWebhooks: {
    methods: ['GET'],
    path: '/v2/webhook/list',
    summary: 'List webhooks, oldest first, with the last result and the backlog of each',
    permission: 'administer',
    query: z.object({}),
    response: { json: z.array(webhook), proto: proto.WebhookListSchema },
    problems: [],
  },
  removeWebhook: {
    methods: ['DELETE'],
    path: '/v2/webhook/remove',
    summary: 'Remove a webhook, and drop its backlog',
    permission: 'administer',
    query: z.object({ id }),
    response: nothing,
    problems: ['webhook-not-found'],
  },
  testWebhook: {
    methods: ['POST'],
    path: '/v2/webhook/test',
    summary: 'Send a test message once, and say how the receiver answered',
    permission: 'administer',
    query: z.object({ id }),
    response: { json: deliveryResult, proto: proto.DeliveryResultSchema },
    problems: ['webhook-not-found'],
  },
} as const satisfies Record<string, RouteSpec>;
