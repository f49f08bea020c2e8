import { describeError } from '@pawl/text';
import type { S3Bucket } from './s3-bucket.ts';
import { isDenied, isMissing, unless } from './s3-failure.ts';

/** No storage key, so no listing gives it. Replicas share it, and one may find it gone. */
const PROBE = 'parts/_check';

const NEEDED_FOR = {
  ListBucket: 'no space is freed, and no upload expires',
  PutObject: 'nothing can be uploaded',
  GetObject: 'no upload can be finished, and no image downloaded',
  ListBucketMultipartUploads: 'the space of an unfinished upload is not freed',
  AbortMultipartUpload: 'the space of an unfinished upload is not freed',
  DeleteObject: 'no space is freed',
};

/** Tries each thing that Pawl does with a bucket, and gives a warning for each that fails. It throws if none can work. */
export async function checkPermissions(bucket: S3Bucket): Promise<string[]> {
  const warnings: string[] = [];
  async function works(action: keyof typeof NEEDED_FOR, attempt: Promise<unknown>): Promise<boolean> {
    try {
      await attempt.catch(unless(isMissing));
      return true;
    } catch (error) {
      const verdict = isDenied(error) ? 'is denied' : `fails (${describeError(error)})`;
      warnings.push(`s3:${action} ${verdict}, so ${NEEDED_FOR[action]}. See the policy in docs/guides/s3.md.`);
      return false;
    }
  }

  const listing = bucket.list(PROBE);
  // Any other failure means that the keys, the region or the address are wrong.
  await listing.catch(unless(isDenied));
  const mayList = await works('ListBucket', listing);
  const mayPut = await works('PutObject', bucket.put(PROBE, Buffer.alloc(0)));
  if (!mayList && !mayPut) await listing;

  await works(
    'GetObject',
    bucket.get(PROBE).then((bytes) => bytes.toArray()),
  );
  await works('ListBucketMultipartUploads', bucket.listUploads(PROBE));
  if (mayPut)
    await works(
      'AbortMultipartUpload',
      bucket.startUpload(PROBE).then((upload) => bucket.abortUpload(upload)),
    );
  await works('DeleteObject', bucket.delete(PROBE));
  return warnings;
}
