import { createHash } from 'node:crypto';
import { describeError, errorCode } from '@pawl/text';
import type { Disk } from './disk.ts';

const MAX_BYTES = 4 * 2 ** 20;

export interface Loaded<Value> {
  /** Undefined if it was never saved, or no copy is left. */
  value: Value | undefined;
  /** What is wrong with each copy that was passed over. */
  faults: string[];
  /** Whether one of them was the disk's own error, as opposed to damaged contents. */
  mayPass?: true;
}

/**
 * A small JSON record in two copies, `<name>` and `<name>.copy`, each `{format, sha256, value}`. A copy is
 * replaced by rename, so a power cut leaves the old value or the new. The second copy is there for bit rot.
 */
export class SafeFile<Value> {
  private readonly names: string[];

  /** `parse` throws on a value that is not a `Value`. `mode` is the files' permissions. */
  constructor(
    private readonly disk: Disk,
    name: string,
    private readonly format: number,
    private readonly parse: (value: unknown) => Value,
    private readonly mode?: number,
  ) {
    this.names = [name, `${name}.copy`];
  }

  async load(): Promise<Loaded<Value>> {
    const faults: string[] = [];
    let mayPass: true | undefined;
    for (const name of this.names) {
      try {
        const size = await this.disk.size(name);
        if (size !== undefined) return { value: await this.read(name, size), faults };
      } catch (error) {
        if (errorCode(error)) mayPass = true;
        faults.push(`${name} is unreadable: ${describeError(error)}`);
      }
    }
    return { value: undefined, faults, mayPass };
  }

  async save(value: Value): Promise<void> {
    const bytes = Buffer.from(`${JSON.stringify({ format: this.format, sha256: checksum(value), value })}\n`);
    for (const name of this.names) {
      const draft = `${name}.draft`;
      await this.disk.truncate(draft, 0, this.mode);
      await this.disk.append(draft, bytes);
      await this.disk.sync(draft);
      await this.disk.rename(draft, name);
    }
  }

  async remove(): Promise<void> {
    for (const name of this.names.toReversed()) await this.disk.remove(name);
  }

  /** Keeps the first copy as `<name>.unreadable`, for whoever wants to know what went wrong. */
  async setAside(): Promise<void> {
    const [name = ''] = this.names;
    if ((await this.disk.size(name)) !== undefined) await this.disk.rename(name, `${name}.unreadable`);
  }

  private async read(name: string, size: number): Promise<Value> {
    if (size > MAX_BYTES) throw new Error(`it has ${size} bytes`);
    const chunks: Buffer[] = [];
    for await (const chunk of this.disk.read(name)) chunks.push(Buffer.from(chunk));
    const { format, sha256, value } = JSON.parse(Buffer.concat(chunks).toString()) as Record<string, unknown>;
    if (format !== this.format)
      throw new Error(`it has format ${String(format)}, and this release reads ${this.format}`);
    if (sha256 !== checksum(value)) throw new Error('its checksum is wrong');
    return this.parse(value);
  }
}

function checksum(value: unknown): string {
  return createHash('sha256')
    .update(JSON.stringify(value ?? null))
    .digest('hex');
}
