import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { Problem } from '@pawl/api';
import type { ByteRange, ImageStore } from '@pawl/image-store';
import { parse as parseRanges } from 'range-parser';

const UNSATISFIABLE = 2;

export interface Download {
  status: 200 | 206;
  headers: Record<string, string | number>;
  body: Readable;
  reachesEnd: boolean;
}

/** The answer to a GET or HEAD of an image. `setHeader` is for the header that goes with a refusal. */
export async function openDownload(
  images: ImageStore,
  key: string,
  request: Pick<IncomingMessage, 'method' | 'headers'>,
  setHeader: (name: string, value: string) => unknown,
): Promise<Download> {
  const size = await images.size(key);
  if (size === undefined)
    throw new Problem(
      'firmware-not-found',
      'This image is not in storage: its firmware was deleted or pruned, or the file is lost.',
    );

  // A key is written once, so it identifies the bytes.
  const etag = `"${key.slice(key.indexOf('/') + 1)}"`;
  const { range: header, 'if-range': condition = etag } = request.headers;
  const range = header && condition === etag ? oneRange(header, size, setHeader) : undefined;
  const isHead = request.method === 'HEAD';
  return {
    status: range ? 206 : 200,
    headers: {
      'content-type': 'application/octet-stream',
      'content-length': range ? range.end - range.start + 1 : size,
      'accept-ranges': 'bytes',
      etag,
      ...(range && { 'content-range': `bytes ${range.start}-${range.end}/${size}` }),
    },
    // With no body at all, Fastify would set the length to 0.
    body: isHead ? Readable.from([]) : await images.read(key, range),
    reachesEnd: !isHead && (!range || range.end === size - 1),
  };
}

/** Undefined means the whole image, which HTTP allows as the answer to several ranges or a malformed one. */
function oneRange(
  header: string,
  size: number,
  setHeader: (name: string, value: string) => unknown,
): ByteRange | undefined {
  const { code, type, ranges } = parseRanges(size, header);
  if (type !== 'bytes') return undefined;
  if (code === UNSATISFIABLE && ranges.length === 0) {
    setHeader('content-range', `bytes */${size}`);
    throw new Problem('bad-range', `The range lies outside the image, which has ${size} bytes.`);
  }
  return code === 0 && ranges.length === 1 ? ranges[0] : undefined;
}
