import { z } from 'zod';
import { parseS3Url } from './s3-url.ts';
import { baseUrl, url, whole } from './values.ts';

const s3Url = url(['http:', 'https:']).transform((text, context) => {
  const location = parseS3Url(new URL(text));
  if (typeof location !== 'string') return location;
  context.addIssue({ code: 'custom', message: location });
  return z.NEVER;
});

/** Where the log and the images are kept. */
export const storageSettings = {
  PAWL_DATABASE_URL: url(['postgres:', 'postgresql:']).optional(),
  PAWL_DATABASE_CONNECTIONS: whole(1, 100).default(10),
  PAWL_S3_URL: s3Url.optional(),
  PAWL_S3_PUBLIC_URL: baseUrl
    .refine((text) => text === new URL(text).origin, { error: 'must have no path' })
    .optional(),
};
