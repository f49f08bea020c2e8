import { parseTargetList } from './target-list.ts';

const TOKENS = [
  'Qm7SECRETa1b2c3d4e5f6g7h8i9j0kLm',
  'Zx9SECRETn1o2p3q4r5s6t7u8v9w0xYz',
  'Hh4SECRET0000111122223333444455z',
];
const [ONE, TWO] = TOKENS;
const TARGETS = ['007', '02:00:5e:10:00:01', 'kök-1'].map((deviceid, n) => ({ deviceid, token: TOKENS[n] }));
const listed = TARGETS.map(({ deviceid, token }) => ({
  controllerId: deviceid,
  name: 'Pump "}]" \\',
  updateStatus: 'in_sync',
  securityToken: token,
  _links: { self: { href: 'http://hawkbit.example/rest/v1/targets/x' } },
}));
const json = (value) => JSON.stringify(value, null, 2);
const page = (content, total = 3) => ({ content, total, size: content.length });
const PAGES = [page(listed.slice(0, 2)), page(listed.slice(2))];
const csv = (header, delimiter = ',') =>
  [header, ...TARGETS.map(({ deviceid, token }) => deviceid + delimiter + token)].join('\n');

const read = (text, options) => parseTargetList(text, { hardware: 'board', ...options });

it.each([
  ['a page', json(page(listed))],
  ['pages with nothing between them', PAGES.map((one) => JSON.stringify(one)).join('')],
  ['pages on lines of their own, and an empty one', [...PAGES, page([])].map(json).join('\n')],
  ['an array of pages', json(PAGES)],
  ['pages that overlap', json([page(listed.slice(0, 2)), page(listed.slice(1))])],
  ['a bare array', json(listed)],
  ['one target after another', listed.map(json).join('\n')],
  ["the route's own body", json(TARGETS)],
  ['a CSV', csv('controllerId,securityToken')],
  ["the columns of hawkBit's database", csv('controller_id|sec_token', '|')],
  ['a title, semicolons and words for headers', `Fleet, May\n\n${csv('Device ID;Target Token', ';')}`],
  ['an id column beside the controller id', `id,${csv('controllerId,token').replaceAll('\n', '\n1,')}`],
  ['two exports joined', `${csv('id,token')}\n${csv('id,token')}`],
])('reads %s', (_, text) => expect(read(text).targets).toEqual(TARGETS));

it('takes a version from the file, or else from the flag', () => {
  const versions = (text) => read(text, { installed: '0.9' }).targets.map(({ version }) => version);
  const [a, b, c] = listed;
  expect(versions(json([{ ...a, installedDS: { version: '1.10' } }, { ...b, version: '2.0' }, c]))).toEqual([
    '1.10',
    '2.0',
    '0.9',
  ]);
  expect(versions('id,token,Installed version\na,t1,1.10\nb,t2,2.0\nc,t3,NULL')).toEqual(['1.10', '2.0', '0.9']);
});

it('takes some pages, or ids that look like tokens, when told to', () => {
  expect(read(json(PAGES[0]), { partial: true }).targets).toEqual(TARGETS.slice(0, 2));
  expect(read(`id,token\n${ONE},own`, { column: 'id' }).targets).toEqual([{ deviceid: ONE, token: 'own' }]);
});

it('points out a title, a token that looks cut, and one that is shared, without showing them', () => {
  expect(read(`Key ${TWO}\nid,token\na,${ONE}\nb,${ONE}\nc,${TWO.slice(0, 20)}`).remarks).toEqual([
    'Row 1 was taken for a title.',
    'Row 5: its token is not 32 letters and digits, as others are. Check that it is whole.',
    'Row 3 shares its token with another target, so each can pass for the other.',
  ]);
});

it.each([
  ['an empty file', ' \n', /holds no targets/],
  ['a missing page', json(PAGES[0]), /counted 3 targets, and the file holds 2/],
  ['one page twice', json([PAGES[0], PAGES[0]]), /counted 3 targets, and the file holds 2/],
  ['withheld tokens', json(page([{ controllerId: 'a' }], 1)), /READ_TARGET_SECURITY_TOKEN/],
  ['one missing token', json([listed[0], { controllerId: 'b' }]), /^Target 2 \("b"\): it has no token/],
  ['an error among the pages', json(PAGES[0]) + json({ errorCode: 'x' }), /an error that hawkBit answered/],
  ['a list of something else', json(page([{ id: 1, name: 'os' }])), /^Target 1: it has no controllerId/],
  ['a version that is a number', json([{ ...listed[0], version: 1.1 }]), /its version must be text/],
  ['JSON that is cut short', json(listed).slice(0, -9), /begins in line 1 never ends/],
  ['a token without quotes', `[{"controllerId":"a","securityToken":${ONE}}]`, /line 1 is not valid/],
  ['a missing comma', `[{"securityToken":"${ONE}"\n"controllerId":"a"}]`, /in line 2 is not valid/],
  ['text after the JSON', `${JSON.stringify(listed)}\n${ONE}`, /^Line 2 has text outside/],
  ['a comment above the JSON', `// May\n${json(listed)}`, /^Line 1 has text outside/],
  ['a login page', '<html></html>', /looks like HTML/],
  ['no header', `a,${ONE}`, /No header names the ids/],
  ['no column of tokens', `controllerId,name\na,${ONE}`, /^Row 1: no column is headed "token"/],
  ['two columns of tokens', `id,token,securityToken\na,${ONE},${TWO}`, /Both "token" and "securityToken"/],
  ['a row above the header', `a,${ONE}\nid,token\nb,${TWO}`, /^Row 1: it has a token, but stands above/],
  ['a row with another delimiter', `id,token\na,${ONE}\nb;${TWO}`, /^Row 3: it has no token/],
  ['an open quote', `id,token\na,"${ONE}\nb,${TWO}`, /not valid CSV/],
  ['swapped columns', `id,token\n${ONE},a`, /^Row 2: its id looks like a token/],
  ['slipped cells', `id,name,token,version\na,Oslo,north,${ONE}`, /^Row 2: its version looks like a token/],
  ['too many cells', `id,token\na,b,${ONE}`, /^Row 2: it has more cells/],
  ['a ruined id', `id,token\n1.23457E+12,${ONE}`, /^Row 2: "1.23457E\+12" is an id that a spreadsheet/],
  ['a ruined token', 'id,token\na,1.23457E+31', /^Row 2: a spreadsheet has changed its token/],
  ['a version that became a date', `id;token;version\na;${ONE};01.02.2003`, /^Row 2: .* changed its version/],
  ['a version with a space', `id,token,version\na,${ONE},1 beta`, /^Row 2: its version must not contain a space/],
  ['a token that is a word for nothing', `id,token\na,${ONE}\nb,NULL`, /^Row 3: it has no token/],
  ['a masked token', 'id,token\na,********', /^Row 2: its token is masked/],
  ['a whole header as the token', `id,token\na,TargetToken ${ONE}`, /^Row 2: its token must be .* without spaces/],
  ['one id with two tokens', `id,token\na,${ONE}\na,${TWO}`, /^Row 3: it has the id of row 2, with another token/],
  ['another hardware', `id,token,hardware\na,${ONE},other`, /^Row 2: its hardware is not board/],
])('refuses %s, and shows no token', (_, text, message) => {
  expect(() => read(text)).toThrow(message);
  expect(() => read(text)).not.toThrow(/SECRET|Qm7|Zx9/);
});
