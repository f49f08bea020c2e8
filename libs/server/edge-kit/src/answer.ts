// For the routes that run ahead of the framework.
import { STATUS_CODES, type ServerResponse } from 'node:http';
import { Logger } from '@nestjs/common';
import { Problem } from '@pawl/api';

/** A whole HTTP answer, which many devices may get. */
export class Answer {
  private readonly headers: Record<string, string>;
  private wire = { second: 0, bytes: Buffer.alloc(0), lastBytes: Buffer.alloc(0) };

  constructor(
    readonly status: number,
    headers: Record<string, string> = {},
    private readonly body = '',
  ) {
    // A cached answer would outlive a pause. What is never stored needs no Vary.
    this.headers = {
      ...headers,
      ...(body && { 'content-length': `${Buffer.byteLength(body)}` }),
      'cache-control': 'no-store',
    };
  }

  static refusal(error: unknown): Answer {
    if (!(error instanceof Problem)) new Logger('updater-edge').error(error);
    const problem =
      error instanceof Problem ? error : new Problem('internal', 'The edge failed. Its log has the cause.');
    return new Answer(problem.status, problem.headers, JSON.stringify(problem));
  }

  send(response: ServerResponse): void {
    response.writeHead(this.status, this.headers).end(this.body);
  }

  /** As HTTP/1.1, for a connection that goes on or that ends with it. It is put together once a second, for its Date. */
  bytes(now: number, isLast = false): Buffer {
    const second = Math.floor(now / 1000);
    if (second !== this.wire.second)
      this.wire = { second, bytes: this.serialise(now, {}), lastBytes: this.serialise(now, { connection: 'close' }) };
    return isLast ? this.wire.lastBytes : this.wire.bytes;
  }

  private serialise(now: number, more: Record<string, string>): Buffer<ArrayBuffer> {
    const headers = Object.entries({ ...this.headers, date: new Date(now).toUTCString(), ...more });
    const head = [
      `HTTP/1.1 ${this.status} ${String(STATUS_CODES[this.status])}`,
      ...headers.map((header) => header.join(': ')),
    ];
    return Buffer.from(`${head.join('\r\n')}\r\n\r\n${this.body}`);
  }
}

export const NO_CONTENT = new Answer(204);

export function hasPath(url: string, path: string): boolean {
  return url.startsWith(path) && (url.length === path.length || url[path.length] === '?');
}
