import { eventSchemas } from '@pawl/events';
import { z } from 'zod';

const time = z.int().describe('Unix milliseconds');

export const WEBHOOK_FORMATS = eventSchemas['webhook.added'].shape.format.options;

export const deliveryResult = z
  .object({
    at: time,
    delivered: z.boolean().describe('Whether the receiver answered with a 2xx'),
    status: z.int().optional().describe("The receiver's HTTP status, if it answered"),
    error: z.string().optional().describe('Why it was not delivered'),
  })
  .meta({ id: 'DeliveryResult' });

export const webhook = z
  .object({
    id: z.string(),
    origin: z.string().describe("The URL's scheme, host and port. The rest is never shown."),
    format: z.enum(WEBHOOK_FORMATS),
    types: z.array(z.string()).optional().describe("The format's default, if absent"),
    status: z
      .enum(['active', 'failing', 'lost'])
      .describe('`lost` is in the log, but this database lacks its URL and secret. Remove it, and add it again.'),
    backlog: z.int().describe('How many events wait to be delivered'),
    last_result: deliveryResult.optional().describe('Of the last attempt to deliver an event'),
    retry_at: time.optional().describe('When a failing webhook is tried next, in Unix milliseconds'),
    created_at: time,
    created_by: z.string(),
    secret: z
      .string()
      .optional()
      .describe('What deliveries are signed with. It is shown once, when it is added.')
      .meta({ 'x-secret': 'once' }),
  })
  .meta({ id: 'Webhook' });

export type DeliveryResult = z.infer<typeof deliveryResult>;
export type Webhook = z.infer<typeof webhook>;
