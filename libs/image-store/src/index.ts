export { CdnLinks, DownloadLinks, EDGE_DOWNLOAD_PATH, EdgeLinks, PresignedLinks } from './download-links.ts';
export { FolderStore } from './folder.store.ts';
export { ImageStore, StoreError, type ByteRange } from './image-store.ts';
export type { S3Location } from './s3-client.ts';
export { S3Store } from './s3.store.ts';
