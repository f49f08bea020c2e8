import type { FleetKeys } from '@pawl/device-signature';
import {
  CdnLinks,
  EdgeLinks,
  FolderStore,
  PresignedLinks,
  S3Store,
  type DownloadLinks,
  type ImageStore,
} from '@pawl/image-store';
import { localUrl, type DataFolder, type Settings } from '@pawl/settings';

export function imageStore({ PAWL_S3_URL: s3 }: Settings, folder: DataFolder): ImageStore {
  return s3 ? new S3Store(s3) : new FolderStore(folder.claim('store'));
}

export function downloadLinks(settings: Settings, fleetKeys: FleetKeys): DownloadLinks {
  const { PAWL_S3_URL: s3, PAWL_S3_PUBLIC_URL: publicS3, PAWL_DOWNLOAD_TTL: lifetime } = settings;
  if (settings.PAWL_CDN_URL) return new CdnLinks(settings.PAWL_CDN_URL);
  if (s3) return new PresignedLinks({ ...s3, endpoint: publicS3 ? new URL(publicS3) : s3.endpoint }, lifetime);
  return new EdgeLinks(publicUpdaterUrl(settings), fleetKeys.linkSecrets, lifetime);
}

export function publicUpdaterUrl(settings: Settings): string {
  return settings.PAWL_UPDATER_URL ?? localUrl(settings.PAWL_HOST, settings.PAWL_UPDATER_PORT);
}
