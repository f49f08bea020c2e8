import { Controller, Get, Param, Req, Res } from '@nestjs/common';
import { parseQueryString, Problem } from '@pawl/api';
import { openDownload } from '@pawl/edge-kit';
import { EDGE_DOWNLOAD_PATH, EdgeLinks, ImageStore } from '@pawl/image-store';
import type { FastifyReply, FastifyRequest } from 'fastify';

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
    const { status, headers, body } = await openDownload(this.images, key, request, reply.header.bind(reply));
    await reply.removeHeader('cache-control').status(status).headers(headers).send(body);
  }

  private requireValidLink(key: string, url: string): void {
    const query = parseQueryString(url);
    const verdict = this.links.check(key, query.get('expires') ?? '', query.get('signature') ?? '');
    if (verdict === 'expired') throw new Problem('bad-link', 'This link has expired. Ask target_state for a new one.');
    if (verdict === 'forged')
      throw new Problem('bad-link', "This link's signature is wrong. Use the link exactly as given.");
  }
}
