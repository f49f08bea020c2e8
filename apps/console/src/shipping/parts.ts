import { bundleFault, readBundle } from '@pawl/rauc-bundle';
import { useQueries } from '@tanstack/react-query';
import type { Firmware, Hardware } from '../api/resources.ts';
import { requireImage } from '../firmware/upload-and-sign.ts';

/** One slot of a release, as it is typed. What is absent takes its default. */
export interface PartDraft {
  key: number;
  slot: string;
  /** The version of firmware that is uploaded already, in place of a file. */
  uploaded?: string;
  file?: File;
  version?: string;
  epoch?: string;
}

export interface Part {
  draft: PartDraft;
  slot: string;
  version: string;
  epoch: string;
  /** Absent unless something is to be uploaded. */
  file?: File;
  /** What Pawl has under this slot and version, perhaps from an attempt that was interrupted. */
  stored?: Firmware;
  /** The version in the manifest, if the file is a RAUC bundle. */
  bundleVersion?: string;
  /** Why the manifest couldn't be checked. */
  unreadable?: string;
  fault?: string;
  isReady: boolean;
}

const fileIds = new WeakMap<File, number>();
let lastFileId = 0;

/** Fills in each draft from its bundle, and from the hardware's `firmware`, which is newest first. */
export function useParts(drafts: PartDraft[], hardware: Hardware | undefined, firmware: Firmware[]): Part[] {
  const readings = useQueries({
    queries: drafts.map(({ key, file }) => ({
      queryKey: ['bundle', key, file && idOf(file)],
      queryFn: () => (file ? inspect(file) : null),
      staleTime: 'static' as const,
      refetchOnWindowFocus: false,
      gcTime: 0,
    })),
  });

  return drafts.map((draft, index) => {
    const { slot, uploaded } = draft;
    const file = uploaded ? undefined : draft.file;
    const reading = file && readings[index];
    const bundle = reading?.data ?? undefined;
    // The slots of a release mostly share their version, so it need be typed only once.
    const version = uploaded ?? draft.version ?? bundle?.version ?? drafts[0]?.version ?? '';
    const ofSlot = firmware.filter((one) => one.slot === slot);
    const stored = ofSlot.find((one) => one.version === version);
    // A lower epoch than the last could never be rolled out.
    const epoch = draft.epoch ?? String((stored ?? ofSlot[0])?.epoch ?? 0);

    const misfit =
      bundle && hardware && bundleFault(bundle, { ...hardware, slot, compatible: hardware.attrs.compatible });
    const isRepeated = drafts.slice(0, index).some((other) => other.slot === slot);
    const fault = isRepeated && slot ? `The release has ${slot} already.` : (reading?.error?.message ?? misfit);
    const hasImage = uploaded ? stored !== undefined : reading?.isSuccess === true;
    const isReady = hasImage && !fault && slot !== '' && version !== '';
    const told = { bundleVersion: bundle?.version, unreadable: bundle?.unreadable };
    return { draft, slot, version, epoch, file, stored, ...told, fault, isReady };
  });
}

async function inspect(file: File): Promise<Awaited<ReturnType<typeof readBundle>> | null> {
  await requireImage(file);
  const read = async (start: number, length: number): Promise<Uint8Array> =>
    new Uint8Array(await file.slice(start, start + length).arrayBuffer());
  return (await readBundle({ size: file.size, read })) ?? null;
}

/** A query's key is compared as JSON, in which all files look alike. */
function idOf(file: File): number | undefined {
  if (!fileIds.has(file)) fileIds.set(file, ++lastFileId);
  return fileIds.get(file);
}
