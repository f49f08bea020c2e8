import { request } from '@pawl/test-servers';
import { expectProblem } from '../pawl.fixture.ts';
import { shows } from './console.fixture.ts';

export function servingSuite(pawl) {
  const get = (path, headers) => request(pawl.server.storageUrl + path, { headers });

  it.each([
    '/',
    '/sign-in',
    '/rollouts',
    '/rollouts/7',
    '/firmware',
    '/devices',
    '/devices/v1.2?id=a',
    '/history',
    '/settings/tokens',
  ])('at %s, under a strict policy', async (path) => {
    const { status, headers, bytes } = await get(path);
    expect([status, String(bytes)]).toEqual([200, expect.stringContaining('<title>Pawl')]);
    expect(Object.fromEntries(headers)).toMatchObject({
      'content-security-policy': expect.stringMatching(/^default-src 'none'; script-src 'self'; style-src 'self';/),
      'x-content-type-options': 'nosniff',
      'cache-control': 'no-cache',
    });
    expect(headers.get('content-security-policy')).not.toMatch(/unsafe|\*|data:/);
  });

  it('with assets that are compressed on request, and cached for good', async () => {
    const [script] = /\/assets\/[^"]+\.js/.exec((await get('/')).bytes);
    const [plain, packed] = await Promise.all(
      ['gzip;q=0', 'gzip'].map((one) => get(script, { 'accept-encoding': one })),
    );
    expect([plain, packed].map(({ headers }) => headers.get('content-encoding'))).toEqual([null, 'gzip']);
    expect(packed.bytes.equals(plain.bytes)).toBe(true);
    expect(packed.headers.get('cache-control')).toMatch('immutable');
  });

  it('in place of nothing that a program asks for', async () => {
    for (const path of [
      '/v2/nothing',
      '/v2',
      '/assets/gone.js',
      '/assets/..%2F..%2Fcli/pawl.js',
      '/firmware/1.x/report',
    ]) {
      expectProblem(await get(path, { accept: 'text/html' }), 404, 'no-route');
    }
    expectProblem(await get('/healthzz'), 404, 'no-route');
    const page = await pawl.open('/nowhere');
    await shows(page.getByRole('main'), 'There is nothing at this address');
  });
}
