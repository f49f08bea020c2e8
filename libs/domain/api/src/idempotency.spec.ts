import { z } from 'zod';
import { secretsIn, takesKey } from './idempotency.ts';
import { routes } from './routes/index.ts';

const SOUNDS_SECRET = /^(.*secret|token|ticket|renewal|key|code|password|download_url)$/;

function unmarked(node) {
  if (typeof node !== 'object' || node === null) return [];
  const own = Object.entries(node.properties ?? {}).filter(([name, it]) => SOUNDS_SECRET.test(name) && !it['x-secret']);
  return [...own.map(([name]) => name), ...Object.values(node).flatMap(unmarked)];
}

it("marks every secret in a command's answer, so that none is stored", () => {
  const advice = Object.entries(routes)
    .filter(([, route]) => takesKey(route))
    .flatMap(([name, { response }]) =>
      unmarked(z.toJSONSchema(response.json)).map((field) => `Give "${field}" of ${name} an x-secret in its meta.`),
    );
  expect(advice).toEqual([]);
});

it('finds secrets in lists and optional objects, wherever the mark stands', () => {
  const once = { 'x-secret': 'once' };
  const inner = z.object({ a: z.string().meta(once).optional(), b: z.string().optional().meta(once).describe('b') });
  const schema = z.array(z.object({ plain: z.string(), inner: inner.optional() }));
  const holder = { a: 'x' };
  expect(secretsIn(schema, [{ plain: 'p' }, { plain: 'p', inner: holder }])).toEqual(
    ['a', 'b'].map((field) => ({ kind: 'once', holder, field })),
  );
});
