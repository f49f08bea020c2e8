import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import fastifyHelmet from '@fastify/helmet';
import fastifyStatic from '@fastify/static';
import { Controller, Get, NotFoundException, Req, Res } from '@nestjs/common';
import type { NestFastifyApplication } from '@nestjs/platform-fastify';
import type { FastifyReply, FastifyRequest } from 'fastify';

/** The addresses at which the page draws a view. */
const VIEW = /^\/(index\.html|sign-in|firmware|history|(rollouts|devices|settings)(\/[^/]+)?)?\/?$/;
const FILE = /^\/(licenses\.txt|assets\/\w[\w.-]*)$/;
const FOR_PROGRAMS = /^\/(v2|assets|firmware\/1\.x)(\/|$)/;

const POLICY = [
  "default-src 'none'",
  ...['script', 'style', 'img', 'font', 'connect'].map((kind) => `${kind}-src 'self'`),
  ...['base-uri', 'form-action', 'frame-ancestors', 'trusted-types'].map((directive) => `${directive} 'none'`),
  // With no policy to make a trusted type, no string can ever become markup or code.
  "require-trusted-types-for 'script'",
];

/** Helmet sets the other headers. Its content policy is looser than this one, and it has none for permissions. */
const POLICIES = {
  'content-security-policy': POLICY.join('; '),
  'permissions-policy': 'camera=(), microphone=(), geolocation=()',
};

declare module 'fastify' {
  interface FastifyReply {
    sendPage(path: string): Promise<void>;
  }
}

/** Gives replies the `helmet`, `sendFile` and `sendPage` that the controller calls. No other route's answers change. */
export async function prepareConsole(app: NestFastifyApplication, folder: string): Promise<void> {
  await app.register(fastifyHelmet, {
    global: false,
    contentSecurityPolicy: false,
    xFrameOptions: { action: 'deny' },
    // That is for the TLS proxy to decide: it binds every port of the host.
    strictTransportSecurity: false,
  });
  await app.register(fastifyStatic, {
    root: folder,
    serve: false,
    preCompressed: true,
    cacheControl: false,
    acceptRanges: false,
    // Both come from a file's time, and npm packs every file with the same one. An old page would outlive an upgrade.
    etag: false,
    lastModified: false,
  });
  app
    .getHttpAdapter()
    .getInstance()
    .decorateReply('sendPage', async function (path: string) {
      const page = await readFile(join(folder, 'index.html'), 'utf8').catch(() => undefined);
      if (page === undefined) throw new NotFoundException();
      await this.type('text/html; charset=utf-8').send(relativeTo(path, page));
    });
}

/**
 * Makes the page's addresses relative to the view at `path`, so that it works under whatever prefix a proxy has taken
 * off, and without one. A <base> would need a looser policy.
 */
function relativeTo(path: string, page: string): string {
  const wayUp = '../'.repeat(path.slice(1).split('/').length - 1) || './';
  return page.replaceAll(/="\.?\//g, `="${wayUp}`);
}

@Controller()
export class ConsoleController {
  @Get('*')
  async get(@Req() { url, headers }: FastifyRequest, @Res() reply: FastifyReply): Promise<void> {
    const path = url.replace(/\?.*/s, '');
    const isFile = FILE.test(path);
    const exists = isFile || VIEW.test(path);
    // A person who mistypes an address gets the console's own "not found", and a program a problem document.
    const isLostPerson = !FOR_PROGRAMS.test(path) && headers.accept?.includes('text/html');
    if (!exists && !isLostPerson) throw new NotFoundException();

    reply.helmet();
    reply
      .status(exists ? 200 : 404)
      .headers(POLICIES)
      // An asset's name holds a hash of its content.
      .header('cache-control', path.startsWith('/assets/') ? 'max-age=31536000, immutable' : 'no-cache');
    await (isFile ? reply.sendFile(path) : reply.sendPage(path));
  }
}
