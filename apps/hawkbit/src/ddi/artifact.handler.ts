import { pipeline } from 'node:stream/promises';
import { Problem } from '@pawl/api';
import { Answer, openDownload } from '@pawl/edge-kit';
import type { ImageStore } from '@pawl/image-store';
import * as rules from '@pawl/rules';
import type { Action } from '@pawl/rules';
import type { ImageDigests, ImageFacts } from '../store/image-digests.ts';
import { requireImage } from './action.handler.ts';
import { json, type Call, type Reply } from './call.ts';
import { requireAction, type Devices } from './devices.ts';
import { filenameOf, type Documents } from './documents.ts';

/**
 * A software module is a firmware, and a device may read those of its own actions. The bytes pass through here, since
 * clients send their token with a download, which S3 would refuse, and some follow no link to another host.
 */
export class ArtifactHandler {
  constructor(
    private readonly devices: Devices,
    private readonly digests: ImageDigests,
    private readonly documents: Documents,
    private readonly images: ImageStore,
  ) {}

  async list(call: Call): Promise<Answer> {
    const { action, image } = await this.find(call);
    return json(call, [this.documents.artifact(call.caller, action, image)]);
  }

  async file(call: Call): Promise<Reply> {
    const { action, image } = await this.find(call);
    const filename = filenameOf(action, image);
    if (call.filename === `${filename}.MD5SUM`)
      return new Answer(200, { 'content-type': 'text/plain' }, `${action.firmware.content_md5}  ${filename}\n`);
    if (call.filename !== filename) throw new Problem('firmware-not-found', `This module's one file is ${filename}.`);
    if (call.request.method === 'GET') await this.begin(call, action);
    await this.send(call, action, filename);
    return undefined;
  }

  private async find({ caller, id }: Call): Promise<{ action: Action; image: ImageFacts }> {
    const { actions } = await this.devices.change(caller);
    const action = requireAction(actions.find(({ firmware }) => firmware.version_seq === id));
    return { action, image: await requireImage(this.digests, action) };
  }

  private async begin({ caller, request }: Call, action: Action): Promise<void> {
    const isFromStart = request.headers.range === undefined;
    // RAUC streams an image in thousands of ranges.
    if (!isFromStart && action.state !== 'offered') return;
    const { state } = await this.devices.changeAction(caller, action.id, (stored, device) => {
      const verdict = this.devices.verdictOn(caller, device);
      return rules.afterDownloadBegan(stored, {
        isFromStart,
        isWanted: !verdict || rules.isFor(stored, verdict.wanted),
      });
    });
    requireAction(state !== 'canceled' && state !== 'failed' && action);
  }

  private async send({ caller, request, response }: Call, action: Action, filename: string): Promise<void> {
    const callOff = async (error: unknown): Promise<never> => {
      if (!(error instanceof Problem && error.code === 'bad-range'))
        await this.devices.changeAction(caller, action.id, (stored) =>
          rules.calledOff(stored, "Pawl couldn't read the image."),
        );
      throw error;
    };
    const setHeader = response.setHeader.bind(response);
    const { status, headers, body, reachesEnd } = await openDownload(
      this.images,
      action.firmware.image_key,
      request,
      setHeader,
    ).catch(callOff);
    response.writeHead(status, {
      ...headers,
      'content-disposition': `attachment; filename="${filename}"`,
      'cache-control': 'no-store',
    });

    // A device that hangs up is no error: it will ask for the rest.
    const isSent = await pipeline(body, response).then(
      () => true,
      () => false,
    );
    if (isSent && reachesEnd && rules.isOpen(action))
      await this.devices.changeAction(caller, action.id, (stored) => rules.afterLastByte(stored, status === 200));
  }
}
