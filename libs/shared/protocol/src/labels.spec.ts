import { labelsIn, labelTokens } from './labels.ts';

it('reads back the labels that it writes', () => {
  const labels = { region: 'eu', rev: 'c.1-x_2', lab: '', constructor: 'x' };
  expect({ ...labelsIn(['board-rootfs/1.0+b/2', ...labelTokens(labels), 'other/1'].join(' ')) }).toEqual(labels);
});

it.each(['+http://example.com', '(+a/b)', '+a', '+/b', '+a/b/c', '+-a/b', `+a/${'b'.repeat(64)}`, 'x+a/b', '+a/é'])(
  'takes %s for no label',
  (token) => expect(Object.keys(labelsIn(`agent ${token} more`))).toEqual([]),
);

it('keeps the first of two with one key', () => expect(labelsIn('+a/! +a/1\t+a/2').a).toBe('1'));
