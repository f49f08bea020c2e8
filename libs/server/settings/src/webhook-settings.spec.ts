import { readSettings } from './index.ts';

const allowed = (PAWL_WEBHOOK_ALLOW) => readSettings({ PAWL_WEBHOOK_ALLOW }).PAWL_WEBHOOK_ALLOW;

it('reads ranges and single addresses, and has none by default', () => {
  expect(allowed('10.1.0.0/16, 127.0.0.1 fd00::/8,::1')).toEqual([
    '10.1.0.0/16',
    '127.0.0.1/32',
    'fd00::/8',
    '::1/128',
  ]);
  expect(allowed('')).toEqual([]);
});

it.each(['localhost', '10.0.0.0/33', '10/8', '*'])('refuses %s', (text) => {
  expect(() => allowed(text)).toThrow(/^PAWL_WEBHOOK_ALLOW must be IP addresses or ranges [^.]*[\d./,a-f:]*\.$/);
});
