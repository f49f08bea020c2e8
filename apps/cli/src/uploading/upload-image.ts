import { routes, type Firmware, type Upload, type UploadPart } from '@pawl/api';
import pMap from 'p-map';
import { HttpError } from '../client/http.ts';
import type { StorageClient } from '../client/storage-client.ts';
import { say } from '../terminal/output.ts';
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
      const [parts, sha256] = await Promise.all([this.sendMissingParts(parallel), this.file.sha256()]);
      await this.file.requireUnchanged();
      this.progress.stage('Verifying');
      const firmware = await this.finish(parts).catch(async (error: unknown) => {
        if (!isMismatch(error) || !(await this.isListedAs(parts))) throw error;
        return this.finish(await this.sendAgain(parts, parallel));
      });
      return this.checked(firmware, sha256);
    } catch (error) {
      if (mayPass(error)) (error as Error).message += ' What was sent is kept: run the command again to resume.';
      if (isMismatch(error)) {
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
    const inPlace = { 'x-pawl-parts': String(this.file.partCount) };
    const ensure = async (number: number): Promise<UploadPart> => {
      const part =
        received.get(number) ?? (await this.file.withPart(number, (filePart) => this.send(filePart, inPlace)));
      this.progress.add(part.content_size);
      return part;
    };
    return pMap(numbers, ensure, { concurrency });
  }

  /** If not, someone else has sent other parts, and sending ours again would only start a fight. */
  private async isListedAs(parts: UploadPart[]): Promise<boolean> {
    const { id, hardware, slot, version } = this.upload;
    const [listed] = await this.client.call(routes.listUploads, { hardware, slot, version });
    const digests = (list: UploadPart[]): string => list.map((part) => part.content_md5).join();
    return listed?.id === id && digests(listed.parts) === digests(parts);
  }

  /** Storage has lost a part, or a replica of Pawl 0.1.0 can't read those that were written in place. */
  private async sendAgain(parts: UploadPart[], concurrency: number): Promise<UploadPart[]> {
    say("The server can't read all the parts that it took. Sending them again.");
    const again = ({ part_id }: UploadPart): Promise<UploadPart> =>
      this.file.withPart(Number(part_id), (filePart) => this.send(filePart));
    const sent = await pMap(parts, again, { concurrency });
    await this.file.requireUnchanged();
    return sent;
  }

  private send({ number, bytes, md5 }: FilePart, more: Record<string, string> = {}): Promise<UploadPart> {
    const headers = { 'content-md5': Buffer.from(md5, 'hex').toString('base64'), ...more };
    return retrying(`part ${number}`, () =>
      this.client.call(routes.addPart, { id: this.upload.id, part: number }, { bytes, headers }),
    );
  }

  private finish(parts: UploadPart[]): Promise<Firmware> {
    // The server says nothing while it joins the parts, so it gets a second for every 10 MB.
    const content = { json: parts, silenceLimitMs: 120_000 + Math.ceil(this.file.size / 1e7) * 1000 };
    return retrying('the finish', () => this.client.call(routes.finishUpload, { id: this.upload.id }, content));
  }

  private checked(firmware: Firmware, sha256: string): Firmware {
    if (firmware.content_sha256 === sha256 && firmware.content_size === this.file.size) return firmware;
    throw new Error(
      `The stored image's SHA-256 is ${firmware.content_sha256}, and the file's is ${sha256}. ` +
        'Do not roll it out: remove it with "pawl firmware delete", and upload it again.',
    );
  }
}

function isMismatch(error: unknown): error is HttpError {
  return error instanceof HttpError && error.problem?.code === 'parts-mismatch';
}
