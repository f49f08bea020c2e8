import type { IncomingMessage } from 'node:http';
import { REPORT_LIMITS } from '@pawl/protocol';
import { readBytes } from '@pawl/runtime';

/** Bodies that are still coming, each of up to 64 KiB. Past this, the slowest makes way. */
const MAX_ARRIVING = 1000;

export class ReportBodies {
  private readonly arriving = new Set<IncomingMessage>();

  async read(request: IncomingMessage): Promise<Buffer> {
    // Node announces a request before it has looked at the rest of the packet, which mostly holds the whole body.
    await Promise.resolve();
    const size = request.readableLength;
    const isWhole = size > 0 && size <= REPORT_LIMITS.bodyBytes && request.headers['content-length'] === String(size);
    return isWhole ? (request.read() as Buffer) : this.waitFor(request);
  }

  private waitFor(request: IncomingMessage): Promise<Buffer> {
    const [slowest] = this.arriving.add(request);
    if (slowest && this.arriving.size > MAX_ARRIVING && this.arriving.delete(slowest)) slowest.socket.destroy();
    return readBytes(request, REPORT_LIMITS.bodyBytes).finally(() => this.arriving.delete(request));
  }
}
