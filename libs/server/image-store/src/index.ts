export { BLOCK_BYTES, BlockPool } from './block-pool.ts';
export { CdnLinks, DownloadLinks, EDGE_DOWNLOAD_PATH, EdgeLinks, PresignedLinks } from './download-links.ts';
export { FolderStore } from './folder.store.ts';
export { ImageStore, StoreError, type ByteRange, type HashedBytes, type Multipart } from './image-store.ts';
export { openS3Keys, type KeySource } from './s3-keys.ts';
export { reachedAt, type S3Location } from './s3-location.ts';
export { S3Store } from './s3.store.ts';
export { useUp } from './use-up.ts';
