import { routes } from '@pawl/api';
import { describeWith, md5, request } from '@pawl/test-servers';
import { expectProblem, rawRequest, storedFiles, usePawl } from './pawl.fixture.ts';

const START = 'PUT firmware/upload/start';
const PART = 'PUT firmware/upload/add_part';
const FINISH = 'POST firmware/upload/finish';
const EXPAND = 'POST rollout/expand';
const DEVICE = 'POST branch/add_device';
const DEVICES = 'POST branch/add_devices';
const HARDWARE = 'POST hardware/create';

const part = (part_id, content = 'a') => ({ part_id, content_md5: md5(content) });
const bytes = (body, digest = md5(body)) => ({ body, headers: { 'content-md5': digest } });
const protobuf = (...body) => ({ body: new Uint8Array(body), headers: { 'content-type': 'application/protobuf' } });

describeWith(['postgres', 'nats'], 'bad input', () => {
  const pawl = usePawl();
  let upload, rollout, head;

  beforeAll(async () => {
    await pawl.api.ok(HARDWARE, { hardware: 'b' });
    rollout = await pawl.api.rollOut({ hardware: 'b', version: '1' }, 0);
    upload = await pawl.api.stage({ hardware: 'b', version: '2' }, ['a', 'b']);
  });
  beforeEach(async () => (head = await pawl.log.head()));
  afterEach(async () => {
    expect(await pawl.log.head()).toEqual(head);
    expect(storedFiles(pawl.server, upload.id)).toHaveLength(2);
  });

  const send = (call, query, extras) =>
    pawl.api.send(call, query.replace('UPLOAD', upload.id).replace('ROLLOUT', rollout.id), extras);

  it.each(
    [
      [EXPAND, 'rollout_id=ROLLOUT&percent=0', /"percent" must be a whole number from 1 to 100. It was "0"/],
      [EXPAND, 'rollout_id=ROLLOUT&percent=101', /from 1 to 100/],
      [EXPAND, 'rollout_id=ROLLOUT&percent=ten', /from 1 to 100. It was "ten"/],
      [EXPAND, 'rollout_id=ROLLOUT&percent=1e1', /from 1 to 100/],
      [EXPAND, 'rollout_id=ROLLOUT&percent=5.5', /from 1 to 100/],
      [EXPAND, 'rollout_id=ROLLOUT&percent=', /from 1 to 100/],
      [EXPAND, 'rollout_id=ROLLOUT', /"percent" is missing/],
      [EXPAND, 'rollout_id=ROLLOUT&percent=5&percent=100', /"percent" is repeated/],
      [EXPAND, 'rollout_id=ROLLOUT&percent=5&%70ercent=100', /"percent" is repeated/],
      [EXPAND, 'rollout_id=99999999999999999999&percent=5', /"rollout_id" must be a whole number/],
      [
        'POST rollout/create',
        'hardware=b&slot=rootfs&branch=testing&version=1&steping_stone=true',
        /"steping_stone" is unknown/,
      ],
      ['POST rollout/create', 'hardware=b&slot=rootfs&branch=testing&version=1&stepping_stone=yes', /true or false/],
      [HARDWARE, 'hardware=../etc', /"hardware" must be 1 to 64 letters/],
      [HARDWARE, 'hardware=a%00b', /It was "a\\u0000b"/],
      [HARDWARE, 'hardware=a%0A', /"hardware" must be/],
      [HARDWARE, 'hardware=a&__proto__=x', /"__proto__" is unknown/],
      ['POST branch/create', 'branch=a.%3E', /"branch" must be/],
      [START, 'hardware=b&slot=..&version=1', /"slot" must be/],
      [START, 'hardware=b&slot=rootfs&version=../1', /"version" must be/],
      [START, 'hardware=b&slot=rootfs&version=3.2.0+2026', /%2B/],
      [START, `hardware=b&slot=rootfs&version=${'1'.repeat(129)}`, /1 to 128/],
      [START, 'hardware=b&slot=rootfs&version=3&epoch=-1', /"epoch" must be/],
      [START, 'hardware=b&slot=rootfs&version=3&epoch=2147483648', /"epoch" must be/],
      [DEVICE, 'hardware=b&branch=testing&deviceid=', /must not be empty/],
      [DEVICE, 'hardware=b&branch=testing&deviceid=a%00', /control characters/],
      [DEVICE, 'hardware=b&branch=testing&deviceid=%1B[2J', /It was "\\u001b\[2J"/],
      [DEVICE, 'hardware=b&branch=testing&deviceid=k%F6k', /not valid percent-encoded UTF-8/],
      [DEVICE, 'hardware=b&branch=testing&deviceid=100%', /%25/],
      [DEVICE, `hardware=b&branch=testing&deviceid=${'ö'.repeat(129)}`, /at most 256 bytes/],
      [PART, 'id=UPLOAD&part=0', /"part" must be a whole number from 1 to 10000/],
      [PART, 'id=UPLOAD&part=10001', /from 1 to 10000/],
      [PART, 'id=../x&part=1', /"id" must be an id/],
      [FINISH, 'id=UPLOAD&version=3', /is for version 2, not 3/, { json: [] }],
      ['GET firmware/list', 'results=10001', /from 0 to 10000/],
      ['GET firmware/list', 'skip=-1', /"skip" must be/],
    ].map(([call, query, detail, extras]) => ({ call, query, detail, extras })),
  )('$call?$query', async ({ call, query, detail, extras }) => {
    expectProblem(await send(call, query, extras), 400, 'bad-parameter', detail);
  });

  it.each([
    ['a wrong MD5', PART, 'id=UPLOAD&part=3', bytes('c', md5('d')), 'md5-mismatch', new RegExp(md5('c'))],
    ['a malformed MD5', PART, 'id=UPLOAD&part=3', bytes('c', 'xyz'), 'bad-header', /Content-MD5 must be/],
    ['no MD5', PART, 'id=UPLOAD&part=3', { body: 'c' }, 'bad-header', /Content-MD5 is missing/],
    ['an unknown upload', PART, 'id=12345&part=1', bytes('c'), 'unknown-upload', /no upload 12345/],
    [
      'a part never sent',
      FINISH,
      'id=UPLOAD',
      { json: [part(1), part(2, 'b'), part(3)] },
      'parts-mismatch',
      /Part 3 is missing/,
    ],
    ['a part left out', FINISH, 'id=UPLOAD', { json: [part('1')] }, 'parts-mismatch', /Part 2 was uploaded/],
    [
      "another upload's part",
      FINISH,
      'id=UPLOAD',
      { json: [{ ...part(1), upload_id: 'x' }] },
      'bad-body',
      /upload "x"/,
    ],
    ['a part with no MD5', FINISH, 'id=UPLOAD', { json: [{ part_id: '1' }] }, 'bad-body', /at \[0\].content_md5/],
    ['no body', FINISH, 'id=UPLOAD', {}, 'bad-body', /must be of type array/],
    ['malformed JSON', FINISH, 'id=UPLOAD', { body: '[{' }, 'bad-body', /not valid JSON/],
    ['cut-off protobuf', FINISH, 'id=UPLOAD', protobuf(0x0a, 0x7f, 0x01), 'bad-body', /not a valid protobuf/],
    ['garbage protobuf', FINISH, 'id=UPLOAD', protobuf(...Array(12).fill(0xff)), 'bad-body', /not a valid protobuf/],
    ['one bad id in a list', DEVICES, 'hardware=b&branch=testing', { json: ['a', 'b\n'] }, 'bad-body', /at \[1\]/],
    ['a broken surrogate', DEVICES, 'hardware=b&branch=testing', { body: '["\\ud800"]' }, 'bad-body', /valid Unicode/],
    ['a number for an id', DEVICES, 'hardware=b&branch=testing', { json: [7] }, 'bad-body', /type string/],
    [
      'too many ids',
      DEVICES,
      'hardware=b&branch=testing',
      { json: Array(100_001).fill('a') },
      'bad-body',
      /at most 100000/,
    ],
    ['a flood of JSON entries', FINISH, 'id=UPLOAD', { json: Array(1e6).fill({}) }, 'bad-body', /too long a list/],
    [
      'a flood of protobuf entries',
      FINISH,
      'id=UPLOAD',
      { ...protobuf(), body: Buffer.alloc(2e6, '0a00', 'hex') },
      'bad-body',
      /too long a list/,
    ],
    ['attrs that are a list', HARDWARE, 'hardware=c', { json: [] }, 'bad-body', /JSON object/],
    ['attrs with NUL', HARDWARE, 'hardware=c', { json: { 'a\0': 1 } }, 'bad-body', /NUL/],
    ['attrs with a huge number', HARDWARE, 'hardware=c', { body: '{"a":1e999}' }, 'bad-body', /2\^53/],
    [
      'attrs nested deep',
      HARDWARE,
      'hardware=c',
      { body: `{"a":${'['.repeat(30_000)}${']'.repeat(30_000)}}` },
      'bad-body',
      /deeper/,
    ],
    [
      'a malformed content type',
      HARDWARE,
      'hardware=c',
      { body: '{}', headers: { 'content-type': ';' } },
      'bad-request',
      /Media Type/,
    ],
  ])('%s', async (_, call, query, extras, code, detail) => {
    expectProblem(await send(call, query, extras), 400, code, detail);
  });

  it.each(Object.values(routes).filter(({ problems }) => problems.includes('unknown-hardware')))(
    'unknown hardware at $path',
    async ({ methods, path, query, body }) => {
      const all = {
        hardware: 'none',
        slot: 'rootfs',
        version: '1',
        branch: 'stable',
        deviceid: 'd',
        user: 'u',
        role: 'viewer',
        firmware: 'rootfs/1',
        name: 'n',
        id: '0123456789abcdef',
      };
      const json = path.endsWith('/import') ? [{ deviceid: 'd', token: 'its-token' }] : body && ['d'];
      const parameters = Object.fromEntries(Object.entries(all).filter(([key]) => key in query.shape));
      const response = await pawl.api.send(`${methods[0]} ${path.slice(4)}`, parameters, { json });
      expectProblem(response, 400, 'unknown-hardware', /pawl hardware create --hardware none/);
    },
  );

  it('refuses a part past the limit before any of it is sent', async () => {
    const response = await rawRequest(
      pawl.server.storageUrl,
      `PUT /v2/firmware/upload/add_part?id=${upload.id}&part=3 HTTP/1.1\r\nHost: x\r\nConnection: close\r\n` +
        `Authorization: Bearer ${pawl.api.token}\r\nContent-MD5: ${md5('')}\r\nContent-Length: ${2 ** 30 + 1}\r\n\r\n`,
    );
    expect(response).toMatchObject({ status: 413, body: { detail: expect.stringContaining('1073741824 bytes') } });
  });

  it('refuses a body past the limit, whether or not its length is declared', async () => {
    const body = Buffer.alloc(5 * 2 ** 20, ' ');
    expectProblem(await send(FINISH, 'id=UPLOAD', { body }), 413, 'body-too-large');
    const streamed = await request(`${pawl.server.storageUrl}/v2/hardware/create?hardware=c`, {
      method: 'POST',
      headers: { authorization: `Bearer ${pawl.api.token}` },
      body: ReadableStream.from([body]),
      duplex: 'half',
    });
    expectProblem(streamed, 413, 'body-too-large', /65536 bytes/);
  });

  it.each([
    ['a raw NUL', 'GET /v2/branch/list?a=\0 HTTP/1.1\r\n\r\n', 400],
    ['a malformed path', 'GET /v2/%zz HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n', 400],
    ['huge headers', `GET /healthz HTTP/1.1\r\nX: ${'x'.repeat(17_000)}\r\n\r\n`, 400],
    ['a path that climbs', 'GET /v2/../../etc/passwd HTTP/1.1\r\nHost: x\r\nConnection: close\r\n\r\n', 404],
  ])('%s, on both ports', async (_, packet, status) => {
    for (const url of [pawl.server.storageUrl, pawl.server.updaterUrl]) {
      expect(await rawRequest(url, packet)).toMatchObject({ status, body: { status, detail: expect.any(String) } });
    }
  });

  const guarded = Object.values(routes).filter(({ permission }) => permission !== 'none');
  it.each(guarded.flatMap(({ methods, path }) => methods.map((method) => [method, path])))(
    'no ticket or a wrong one at %s %s',
    async (method, path) => {
      for (const headers of [{}, { authorization: 'Bearer wrong' }, { 'x-ya-user-ticket': 'wrong' }]) {
        expectProblem(await request(pawl.server.storageUrl + path, { method, headers }), 401, 'unauthorized');
      }
    },
  );

  it('takes the right ticket in X-Ya-User-Ticket', async () => {
    const headers = { 'x-ya-user-ticket': pawl.api.token };
    expect((await request(`${pawl.server.storageUrl}/v2/branch/list`, { headers })).status).toBe(200);
  });
});
