import { Readable } from 'node:stream';
import { Controller, Get, Param, Req, Res } from '@nestjs/common';
import { parseQueryString, Problem } from '@pawl/api';
import { EDGE_DOWNLOAD_PATH, EdgeLinks, ImageStore, type ByteRange } from '@pawl/image-store';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { parse as parseRanges } from 'range-parser';

const UNSATISFIABLE = 2;

/** Serves the images of a local folder. With S3 or a CDN, devices download from there instead. */
@Controller()
export class DownloadController {
  constructor(
    private readonly images: ImageStore,
    private readonly links: EdgeLinks,
  ) {}

  /** Fastify routes HEAD here too. */
  @Get(`${EDGE_DOWNLOAD_PATH}images/:name`)
  async download(
    @Param('name') name: string,
    @Req() request: FastifyRequest,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    // A cache may keep an image, but not a refusal, which would hold for every device with this link.
    void reply.header('cache-control', 'no-store');
    const key = `images/${name}`;
    this.requireValidLink(key, request.url);
    const size = await this.images.size(key);
    if (size === undefined)
      throw new Problem(
        'firmware-not-found',
        'This image is not in storage: its firmware was deleted or pruned, or the file is lost.',
      );

    // A key is written once, so it identifies the bytes.
    const etag = `"${name}"`;
    const { range: header, 'if-range': condition = etag } = request.headers;
    const range = header && condition === etag ? oneRange(header, size, reply) : undefined;
    if (range) void reply.status(206).header('content-range', `bytes ${range.start}-${range.end}/${size}`);

    // With no body at all, Fastify would set the length to 0.
    const body = request.method === 'HEAD' ? Readable.from([]) : await this.images.read(key, range);
    const length = range ? range.end - range.start + 1 : size;
    await reply
      .removeHeader('cache-control')
      .headers({ 'content-type': 'application/octet-stream', 'content-length': length, 'accept-ranges': 'bytes', etag })
      .send(body);
  }

  private requireValidLink(key: string, url: string): void {
    const query = parseQueryString(url);
    const verdict = this.links.check(key, query.get('expires') ?? '', query.get('signature') ?? '');
    if (verdict === 'expired') throw new Problem('bad-link', 'This link has expired. Ask target_state for a new one.');
    if (verdict === 'forged')
      throw new Problem('bad-link', "This link's signature is wrong. Use the link exactly as given.");
  }
}

/** Undefined means the whole image, which HTTP allows as the answer to several ranges or a malformed one. */
function oneRange(header: string, size: number, reply: FastifyReply): ByteRange | undefined {
  const { code, type, ranges } = parseRanges(size, header);
  if (type !== 'bytes') return undefined;
  if (code === UNSATISFIABLE && ranges.length === 0) {
    void reply.header('content-range', `bytes */${size}`);
    throw new Problem('bad-range', `The range lies outside the image, which has ${size} bytes.`);
  }
  return code === 0 && ranges.length === 1 ? ranges[0] : undefined;
}
