import * as fc from 'fast-check';

/** FUZZ_TIMES=100 runs a hundred times the usual cases. */
export function fuzzing(cases: number): fc.Parameters<unknown> {
  return { seed: 1, numRuns: cases * Number(process.env.FUZZ_TIMES ?? 1) };
}

export interface Hints {
  /** Pieces of the format, which chance alone would never spell. */
  words?: (string | Uint8Array)[];
  /** Where edits go, if not just anywhere. */
  places?: fc.Arbitrary<number>;
}

type Edit = (bytes: Buffer, at: number) => Buffer;

const anywhere = fc.noBias(fc.nat());
const length = fc.oneof(fc.integer({ min: 1, max: 4 }), fc.integer({ min: 1, max: 64 }));

function spliced(bytes: Buffer, at: number, removed: number, inserted: Uint8Array = Buffer.of()): Buffer {
  return Buffer.concat([bytes.subarray(0, at), inserted, bytes.subarray(at + removed)]);
}

/** Takes the bytes there for a length, a count or an offset, and makes it a little wrong or extreme. */
const miscount = fc
  .tuple(
    fc.constantFrom(1, 2, 4),
    fc.boolean(),
    fc.constantFrom(...([-8, -2, -1, 1, 2, 8, 'none', 'half', 'most'] as const)),
  )
  .map(([width, isLittleEndian, change]): Edit => (bytes, at) => {
    const field = Buffer.alloc(width);
    bytes.copy(field, 0, at);
    const [old, range] = [isLittleEndian ? field.readUIntLE(0, width) : field.readUIntBE(0, width), 256 ** width];
    const value = typeof change === 'number' ? old + change : { none: 0, half: range / 2, most: -1 }[change];
    field.writeUIntBE((value + range) % range, 0, width);
    return spliced(bytes, at, width, isLittleEndian ? field.reverse() : field);
  });

/** The originals after a few flips, insertions, overwrites, deletions, splices of one another, wrong lengths and cuts. */
export function mutantsOf(originals: (string | Uint8Array)[], hints: Hints = {}): fc.Arbitrary<Buffer> {
  const { words = [], places = anywhere } = hints;
  const original = fc.constantFrom(...originals.map((one) => Buffer.from(one)));
  const piece = fc.oneof(
    fc.uint8Array({ minLength: 1, maxLength: 4 }),
    fc.tuple(original, anywhere, length).map(([from, at, size]) => from.subarray(at % from.length).subarray(0, size)),
    ...(words.length > 0 ? [fc.constantFrom(...words.map((word) => Buffer.from(word)))] : []),
  );
  const edit = fc.oneof(
    fc.nat(7).map(
      (bit): Edit =>
        (bytes, at) =>
          spliced(bytes, at, 1, Buffer.of((bytes[at] ?? 0) ^ (1 << bit))),
    ),
    piece.map(
      (added): Edit =>
        (bytes, at) =>
          spliced(bytes, at, 0, added),
    ),
    piece.map(
      (added): Edit =>
        (bytes, at) =>
          spliced(bytes, at, added.length, added),
    ),
    fc.oneof(length, length, fc.constant(Infinity)).map(
      (size): Edit =>
        (bytes, at) =>
          spliced(bytes, at, size),
    ),
    miscount,
  );
  const change = fc.tuple(edit, places);
  const changes = fc.oneof(fc.tuple(change), fc.array(change, { minLength: 2, maxLength: 5 }));
  return fc
    .tuple(original, changes)
    .map(([first, all]) => all.reduce<Buffer>((bytes, [apply, at]) => apply(bytes, at % (bytes.length + 1)), first));
}
