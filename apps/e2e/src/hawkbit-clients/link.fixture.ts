import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';

/** No answer but an image is this long. */
export const IMAGE_BYTES = 2 ** 20;

/** The network between devices and Pawl. It notes each request, and can do one thing to the next download. */
export class Link {
  /** Each has `method`, `path`, `range`, `status` and `isImage`. */
  requests = [];
  /** "cut" breaks it off halfway. "crawl" makes it too slow to end within a test. */
  nextDownload = undefined;
  server = createServer((incoming, outgoing) => this.relay(incoming, outgoing).catch(() => outgoing.destroy()));

  async start(pawlPort) {
    this.pawlPort = pawlPort;
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${this.server.address().port}`;
    return this;
  }

  get downloads() {
    return this.requests.filter(({ isImage }) => isImage);
  }

  async relay(incoming, outgoing) {
    const { method, url: path, headers } = incoming;
    const onward = incoming.pipe(request({ host: '127.0.0.1', port: this.pawlPort, method, path, headers }));
    const [answer] = await once(onward, 'response');
    const body = await buffer(answer);
    const isImage = body.length > IMAGE_BYTES / 4;
    this.requests.push({ method, path, range: headers.range, status: answer.statusCode, isImage });
    outgoing.writeHead(answer.statusCode, answer.headers);

    const mishap = isImage && this.nextDownload;
    if (!mishap) return void outgoing.end(body);
    this.nextDownload = undefined;
    if (mishap === 'cut') return void outgoing.write(body.subarray(0, IMAGE_BYTES / 2), () => outgoing.socket.end());
    for (let sent = 0; !outgoing.destroyed; sent += 256) {
      outgoing.write(body.subarray(sent, sent + 256));
      await sleep(50);
    }
  }

  async stop() {
    this.server.closeAllConnections();
    await once(this.server.close(), 'close');
  }
}
