import type { EventData, PawlEvent, ReleaseId } from '@pawl/events';

export type Firmware = EventData<'firmware.registered'>;

/** The life of one (hardware, slot, version). Deleting its upload or its firmware frees the version again. */
export type Release =
  | { stage: 'free' }
  | { stage: 'uploading'; upload: EventData<'upload.started'> }
  | { stage: 'completed'; upload: EventData<'upload.completed'> }
  | { stage: 'registered'; upload: Firmware; manifest?: string; isPruned?: boolean };

function evolve(release: Release, { type, data }: PawlEvent): Release {
  switch (type) {
    case 'upload.started':
      return { stage: 'uploading', upload: data };
    case 'upload.completed':
      return { stage: 'completed', upload: data };
    case 'firmware.registered':
      return { stage: 'registered', upload: data };
    case 'firmware.manifest_attached':
      return release.stage === 'registered' ? { ...release, manifest: data.manifest } : release;
    case 'firmware.pruned':
      return release.stage === 'registered' ? { ...release, isPruned: true } : release;
    case 'upload.deleted':
    case 'firmware.deleted':
      return { stage: 'free' };
    default:
      return release;
  }
}

export function releaseOf(history: PawlEvent[]): Release {
  return history.reduce(evolve, { stage: 'free' });
}

export function describeRelease({ hardware, slot, version }: ReleaseId): string {
  return `${version} for ${hardware}/${slot}`;
}
