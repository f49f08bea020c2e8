import { z } from 'zod';
import type { RouteSpec } from './route.ts';

export const IDEMPOTENCY_KEY = 'idempotency-key';
export const REPLAYED = 'idempotent-replayed';

const idempotencyKey = z
  .string()
  .regex(/^[!-~]{1,255}$/, { error: 'must be 1 to 255 printable ASCII characters without spaces, such as a UUID' })
  .optional()
  .describe('A repeat with the same key within 24 hours gets the first answer, and changes nothing');

export const keyHeader = z.object({ [IDEMPOTENCY_KEY]: idempotencyKey });

/** A key belongs to a user, so the routes that sign people in take none. */
export function takesKey({ methods, permission }: RouteSpec): boolean {
  return methods[0] !== 'GET' && permission !== 'none';
}

/**
 * A secret in an answer is not stored for a repeat. Its field declares, with `.meta({ 'x-secret': kind })`, what a
 * repeat gets:
 *
 * - `once`: the answer without the field, which must be optional.
 * - `fresh`: whatever the handler answers when it is run again.
 * - `link`: the answer with a new download link to the firmware that has the field.
 */
export type SecretKind = 'once' | 'fresh' | 'link';

declare module 'zod' {
  interface GlobalMeta {
    'x-secret'?: SecretKind;
  }
}

export interface Secret {
  kind: SecretKind;
  holder: Record<string, unknown>;
  field: string;
}

/** Where `value` has a place for a secret, filled or not. */
export function secretsIn(schema: z.core.$ZodType, value: unknown): Secret[] {
  if (typeof value !== 'object' || value === null) return [];
  if (schema instanceof z.ZodArray) return (value as unknown[]).flatMap((item) => secretsIn(schema.element, item));
  if (isWrapper(schema)) return secretsIn(schema.unwrap(), value);
  if (!(schema instanceof z.ZodObject)) return [];
  const holder = value as Secret['holder'];
  return Object.entries<z.core.$ZodType>(schema.shape).flatMap(([field, inner]) => {
    const kind = kindOf(inner);
    return kind ? [{ kind, holder, field }] : secretsIn(inner, holder[field]);
  });
}

function kindOf(schema: z.core.$ZodType): SecretKind | undefined {
  return z.globalRegistry.get(schema)?.['x-secret'] ?? (isWrapper(schema) ? kindOf(schema.unwrap()) : undefined);
}

function isWrapper(schema: z.core.$ZodType): schema is z.ZodOptional | z.ZodNullable | z.ZodReadonly {
  return schema instanceof z.ZodOptional || schema instanceof z.ZodNullable || schema instanceof z.ZodReadonly;
}
