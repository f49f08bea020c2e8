import { createServer } from 'node:http';
import { duplexPair } from 'node:stream';
import { fuzzing, mutantsOf } from '@pawl/test-servers/mutations';
import * as fc from 'fast-check';
import { readPlainPoll } from './plain-poll.ts';

const LINE = 'GET /firmware/1.x/target_state?hardware=h&deviceid=d&slots=rootfs HTTP/1.1';
const packetOf = (lines) => Buffer.from(`${lines.join('\r\n')}\r\n\r\n`, 'latin1');

/** What node:http makes of the same bytes. */
async function parsedByNode(packet) {
  const requests = [];
  const server = createServer(({ url, headers }, response) => {
    const hasBody = 'content-length' in headers || 'transfer-encoding' in headers;
    const userAgent = headers['x-pawl-installed'] ?? headers['user-agent'];
    const signature = headers['x-yfirmware-signature'];
    requests.push({ url, userAgent, signature, isLast: !response.shouldKeepAlive, ...(hasBody && { hasBody }) });
  }).on('clientError', (error) => requests.push(error.code));
  const [client, socket] = duplexPair();
  server.emit('connection', socket);
  client.write(packet);
  await new Promise(setImmediate);
  socket.destroy();
  return requests;
}

it("reads curl's poll", () => {
  expect(
    readPlainPoll(packetOf([LINE, 'Host: a', 'User-Agent: h-rootfs/1 b', 'Accept: */*', 'X-YFirmware-Signature: k:s'])),
  ).toEqual({ url: LINE.split(' ')[1], userAgent: 'h-rootfs/1 b', signature: 'k:s', isLast: false });
});

it.each([
  ['a body', [LINE, 'Host: a', 'Content-Length: 5']],
  ['chunks', [LINE, 'Host: a', 'Transfer-Encoding: chunked']],
  ['two User-Agents', [LINE, 'Host: a', 'User-Agent: b', 'user-agent: c']],
  ['two X-Pawl-Installed', [LINE, 'Host: a', 'X-Pawl-Installed: b', 'x-pawl-installed: c']],
  ['a folded header', [LINE, 'Host: a', ' b']],
  ['no Host', [LINE, 'Accept: */*']],
  ['HTTP/1.0', [LINE.replace('1.1', '1.0'), 'Host: a']],
  ['a second request', [LINE, 'Host: a', '', LINE, 'Host: a']],
  ['a large header', [LINE, 'Host: a', `Cookie: ${'c'.repeat(5000)}`]],
])('leaves %s to node:http', (_, lines) => expect(readPlainPoll(packetOf(lines))).toBeUndefined());

it('leaves half a request to node:http', () => {
  expect(readPlainPoll(packetOf([LINE, 'Host: a']).subarray(0, -2))).toBeUndefined();
});

it('reads whatever it takes just as node:http would', async () => {
  const name = fc.mixedCase(
    fc.constantFrom(
      ...['user-agent', 'x-yfirmware-signature', 'connection', 'host', 'accept', 'x_y', 'content-length'],
      ...['transfer-encoding', 'expect', 'upgrade', 'proxy-connection', 'te', 'x-pawl-installed'],
    ),
  );
  const value = fc.oneof(fc.constantFrom('close', 'Keep-Alive', 'chunked', '0', 'close, upgrade'), fc.string());
  const header = fc.tuple(name, value).map((parts) => parts.join(': '));
  const whole = fc.array(header, { maxLength: 3 }).map((headers) => packetOf([LINE, 'Host: a', ...headers]));
  const damaged = mutantsOf(
    [
      packetOf([LINE, 'Host: a', 'User-Agent: h-rootfs/1', 'X-YFirmware-Signature: k:s']),
      packetOf([LINE, 'Host: a', 'Connection: close', 'X-Pawl-Installed: h-rootfs/1 +a/b', 'Accept: */*']),
    ],
    { words: [...'\0\t\n\r :#%?,\x7f', '\r\n', '\r\nContent-Length: 1', '\r\nConnection: close', '\r\nHost: b'] },
  );
  let taken = 0;

  const property = fc.asyncProperty(fc.oneof(whole, damaged, damaged), async (packet) => {
    const poll = readPlainPoll(packet);
    if (!poll) return;
    taken++;
    expect(await parsedByNode(packet)).toEqual([poll]);
  });
  await fc.assert(property, fuzzing(4000));
  expect(taken).toBeGreaterThan(300);
});
