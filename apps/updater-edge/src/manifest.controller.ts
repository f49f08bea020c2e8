import { Controller, Get, Param, Res } from '@nestjs/common';
import { MANIFEST_PATH, Problem, SUIT_ENVELOPE } from '@pawl/api';
import type { FastifyReply } from 'fastify';
import { Replica } from '@pawl/edge-kit';
import { Manifests } from './manifests.ts';

/** It takes no signature: only someone who was offered the firmware knows the digest. */
@Controller()
export class ManifestController {
  constructor(
    private readonly replica: Replica,
    private readonly manifests: Manifests,
  ) {}

  @Get(`${MANIFEST_PATH}:sha256`)
  async get(@Param('sha256') sha256: string, @Res() reply: FastifyReply): Promise<void> {
    // A cache that kept a refusal would hide the manifest from every device behind it.
    void reply.header('cache-control', 'no-store');
    this.replica.check();
    const envelope = this.manifests.find(sha256);
    if (!envelope) throw new Problem('firmware-not-found', 'There is no such manifest. Ask target_state for its URL.');
    await reply.removeHeader('cache-control').type(SUIT_ENVELOPE).send(envelope);
  }
}
