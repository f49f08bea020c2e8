import type { IncomingMessage } from 'node:http';
import {
  decodeProtobuf,
  jsonExceeds,
  LIMITS,
  namesProtobuf,
  parseBody,
  Problem,
  protobufExceeds,
  type RouteSpec,
} from '@pawl/api';
import { printable } from '@pawl/names';

/** A body that is declared too large is refused before any of it is read. */
export async function readBody(request: IncomingMessage, spec: NonNullable<RouteSpec['body']>): Promise<unknown> {
  if (spec === 'lines') return chunksOf(request, Infinity);
  const maxBytes = spec === 'bytes' ? LIMITS.partBytes : spec.maxBytes;
  if (Number(request.headers['content-length']) > maxBytes) throw tooLarge(maxBytes);
  const chunks = chunksOf(request, maxBytes);
  if (spec === 'bytes') return chunks;

  const bytes = Buffer.concat(await Array.fromAsync(chunks));
  const isProtobuf = namesProtobuf(request.headers['content-type']);
  if (spec.maxEntries && (isProtobuf ? protobufExceeds : jsonExceeds)(bytes, spec.maxEntries)) {
    throw new Problem('bad-body', `The body is too long a list. This route takes at most ${spec.maxEntries} entries.`);
  }
  return parseBody(spec.json, isProtobuf ? decodeProtobuf(spec.proto, bytes) : decodeJson(bytes));
}

async function* chunksOf(request: IncomingMessage, maxBytes: number): AsyncGenerator<Buffer> {
  let size = 0;
  try {
    // The connection must outlive a reader that gives up, to carry the answer.
    for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > maxBytes) break;
      yield chunk;
    }
  } catch (error) {
    throw request.errored ? new Problem('bad-body', `The body broke off after ${size} bytes. Send it again.`) : error;
  }
  if (size > maxBytes) throw tooLarge(maxBytes);
}

/** Any content type but protobuf is read as JSON, since `curl -d` calls its body a form. */
function decodeJson(bytes: Buffer): unknown {
  if (bytes.length === 0) return undefined;
  try {
    return JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  } catch (error) {
    throw new Problem(
      'bad-body',
      `The body is not valid JSON in UTF-8: ${printable((error as Error).message)}. ` +
        'To send protobuf, set Content-Type: application/protobuf.',
    );
  }
}

function tooLarge(maxBytes: number): Problem {
  return new Problem('body-too-large', `The body is larger than this route's limit of ${maxBytes} bytes.`);
}
