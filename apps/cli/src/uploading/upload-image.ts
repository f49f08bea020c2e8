import { routes, type Firmware, type Upload, type UploadPart } from '@pawl/api';
import pMap from 'p-map';
import { HttpError } from '../client/http.ts';
import type { StorageClient } from '../client/storage-client.ts';
import { Progress } from '../terminal/progress.ts';
import { ImageFile, type FilePart } from './image-file.ts';
import { openUpload, type Release } from './open-upload.ts';
import { mayPass, retrying } from './retrying.ts';

export async function uploadImage(
  client: StorageClient,
  path: string,
  release: Release,
  parallel: number,
): Promise<Firmware> {
  const file = await ImageFile.open(path);
  try {
    const opened = await openUpload(client, file, release);
    return 'version_seq' in opened ? opened : await new Transfer(client, file, opened).run(parallel);
  } finally {
    await file.close();
  }
}

class Transfer {
  private readonly progress: Progress;

  constructor(
    private readonly client: StorageClient,
    private readonly file: ImageFile,
    private readonly upload: Upload,
  ) {
    this.progress = new Progress(file.size);
  }

  async run(parallel: number): Promise<Firmware> {
    try {
      const parts = await this.sendMissingParts(parallel);
      await this.file.requireUnchanged();
      this.progress.stage('Verifying');
      return await this.finish(parts);
    } catch (error) {
      if (mayPass(error)) (error as Error).message += ' What was sent is kept: run the command again to resume.';
      if (error instanceof HttpError && error.problem?.code === 'parts-mismatch') {
        error.message += ` To start afresh: pawl upload delete --id ${this.upload.id}`;
      }
      throw error;
    } finally {
      this.progress.stop();
    }
  }

  private sendMissingParts(concurrency: number): Promise<UploadPart[]> {
    const received = new Map(this.upload.parts.map((part) => [Number(part.part_id), part]));
    const numbers = Array.from({ length: this.file.partCount }, (_, index) => index + 1);
    const ensure = async (number: number): Promise<UploadPart> => {
      const part = received.get(number) ?? (await this.file.withPart(number, (filePart) => this.send(filePart)));
      this.progress.add(part.content_size);
      return part;
    };
    return pMap(numbers, ensure, { concurrency });
  }

  private send({ number, bytes, md5 }: FilePart): Promise<UploadPart> {
    const headers = { 'content-md5': Buffer.from(md5, 'hex').toString('base64') };
    return retrying(`part ${number}`, () =>
      this.client.call(routes.addPart, { id: this.upload.id, part: number }, { bytes, headers }),
    );
  }

  private async finish(parts: UploadPart[]): Promise<Firmware> {
    // The server says nothing while it joins the parts, so it gets a second for every 10 MB.
    const content = { json: parts, silenceLimitMs: 120_000 + Math.ceil(this.file.size / 1e7) * 1000 };
    const [firmware, sha256] = await Promise.all([
      retrying('the finish', () => this.client.call(routes.finishUpload, { id: this.upload.id }, content)),
      this.file.sha256(),
    ]);
    if (firmware.content_sha256 === sha256 && firmware.content_size === this.file.size) return firmware;
    throw new Error(
      `The stored image's SHA-256 is ${firmware.content_sha256}, and the file's is now ${sha256}. ` +
        'Do not roll it out: remove it with "pawl firmware delete", and upload it again.',
    );
  }
}
