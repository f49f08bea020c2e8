import { z } from 'zod';

const range = z.union([
  z.cidrv4(),
  z.cidrv6(),
  z.ipv4().transform((one) => `${one}/32`),
  z.ipv6().transform((one) => `${one}/128`),
]);

export const webhookSettings = {
  PAWL_WEBHOOK_ALLOW: z
    .string()
    .transform((text) => text.split(/[\s,]+/).filter(Boolean))
    .refine((entries) => entries.every((entry) => range.safeParse(entry).success), {
      error: 'must be IP addresses or ranges with commas between them, such as 10.1.0.0/16,fd00::/8',
    })
    .pipe(z.array(range))
    .default([]),
};
