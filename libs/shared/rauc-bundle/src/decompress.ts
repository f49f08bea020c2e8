import { concat } from './bytes.ts';
import { damaged, Unreadable } from './errors.ts';

type Unpack = (packed: Uint8Array, limit: number) => Promise<Uint8Array>;

/** By squashfs's number for each. */
const COMPRESSIONS: Partial<Record<number, { name: string; unpack?: Unpack }>> = {
  1: { name: 'gzip', unpack: inflate },
  2: { name: 'lzma' },
  3: { name: 'lzo' },
  4: { name: 'xz', unpack: unxz },
  5: { name: 'lz4' },
  6: { name: 'zstd', unpack: unzstd },
};

const EMPTY_WASM_MODULE = Uint8Array.of(0, 0x61, 0x73, 0x6d, 1, 0, 0, 0);
/** How xz-decompress reports a filter that it lacks, such as those of mksquashfs -Xbcj. */
const XZ_OPTIONS_ERROR = /error code 6$/;

/** Gives at most `limit` bytes. Zeros may fill up a shorter block. */
export async function decompress(compression: number, packed: Uint8Array, limit: number): Promise<Uint8Array> {
  const { name, unpack } = COMPRESSIONS[compression] ?? { name: `method ${compression}` };
  if (!unpack) throw new Unreadable(`It is compressed with ${name}, and Pawl reads only gzip, xz and zstd.`);
  try {
    return await unpack(packed, limit);
  } catch (error) {
    throw error instanceof Unreadable ? error : damaged(`a block of its squashfs is not valid ${name}`);
  }
}

function inflate(packed: Uint8Array, limit: number): Promise<Uint8Array> {
  return collect(streamOf(packed).pipeThrough(new DecompressionStream('deflate')), limit);
}

async function unzstd(packed: Uint8Array, limit: number): Promise<Uint8Array> {
  // Without a buffer of ours, it would allocate whatever the block's header asks for.
  return (await import('fzstd')).decompress(packed, new Uint8Array(limit));
}

async function unxz(packed: Uint8Array, limit: number): Promise<Uint8Array> {
  if (!(await canRunWasm())) throw new Unreadable('It is compressed with xz, which needs WebAssembly to be allowed.');
  const { XzReadableStream } = (await import('xz-decompress')).default;
  try {
    return await collect(new XzReadableStream(streamOf(packed)), limit);
  } catch (error) {
    if (!XZ_OPTIONS_ERROR.test(String(error))) throw error;
    throw new Unreadable('It is compressed with a filter of xz that Pawl lacks.');
  }
}

/** A page's content security policy may forbid it, which must not pass for damage. */
async function canRunWasm(): Promise<boolean> {
  try {
    // Node's types don't declare it.
    const { WebAssembly } = globalThis as unknown as { WebAssembly: { compile(code: Uint8Array): Promise<unknown> } };
    await WebAssembly.compile(EMPTY_WASM_MODULE);
    return true;
  } catch {
    return false;
  }
}

function streamOf(bytes: Uint8Array): ReadableStream<Uint8Array<ArrayBuffer>> {
  return new ReadableStream({
    start(controller): void {
      controller.enqueue(new Uint8Array(bytes));
      controller.close();
    },
  });
}

async function collect(stream: ReadableStream<Uint8Array>, limit: number): Promise<Uint8Array> {
  const reader = stream.getReader();
  const parts: Uint8Array[] = [];
  let length = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    parts.push(next.value);
    length += next.value.length;
    if (length > limit) {
      await reader.cancel();
      throw new RangeError('The block is too long.');
    }
  }
  return concat(parts);
}
