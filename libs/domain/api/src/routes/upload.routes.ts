import { name, version } from '@pawl/protocol';
import { z } from 'zod';
import { integer, md5, page, uploadId } from '../fields.ts';
import * as proto from '../generated/pawl/storage/v2/storage_pb.ts';
import { LIMITS } from '../limits.ts';
import { firmware, upload, uploadPart } from '../resources.ts';
import { nothing, type RouteSpec } from '../route.ts';

const anyRelease = { hardware: name.optional(), slot: name.optional(), version: version.optional() };

const listedPart = z.object({
  part_id: integer(1, LIMITS.parts).meta({ type: ['string', 'integer'] }),
  content_md5: md5,
  content_size: integer(0).optional(),
  upload_id: z.string().optional(),
});

export const uploadRoutes = {
  startUpload: {
    methods: ['PUT'],
    path: '/v2/firmware/upload/start',
    summary: 'Start an upload',
    permission: 'upload',
    reach: 'part',
    query: z.object({ hardware: name, slot: name, version, epoch: integer(0, LIMITS.epoch).default(0) }),
    status: 201,
    response: { json: upload, proto: proto.UploadSchema },
    problems: ['unknown-hardware', 'firmware-exists', 'upload-in-progress'],
  },
  addPart: {
    methods: ['PUT'],
    path: '/v2/firmware/upload/add_part',
    summary: 'Send one part, in any order, or send it again',
    permission: 'upload',
    reach: 'upload',
    query: z.object({ id: uploadId, part: integer(1, LIMITS.parts) }),
    headers: z.object({
      'content-length': integer(0),
      'content-md5': md5,
      // A header, since earlier releases refuse a parameter that they don't know.
      'x-pawl-parts': integer(1, LIMITS.parts)
        .optional()
        .describe('How many parts there will be. With it, parts of 5 to 8 MiB are written to S3 only once.'),
    }),
    body: 'bytes',
    response: { json: uploadPart, proto: proto.UploadPartSchema },
    problems: ['unknown-upload', 'upload-closed', 'md5-mismatch', 'image-too-large'],
  },
  finishUpload: {
    methods: ['POST', 'PUT'],
    path: '/v2/firmware/upload/finish',
    summary: 'Join the parts and register the firmware; repeating it returns the same firmware',
    permission: 'upload',
    reach: 'upload',
    query: z.object({ id: uploadId, ...anyRelease }),
    body: {
      json: z.array(listedPart).max(LIMITS.parts, { error: `must list at most ${LIMITS.parts} parts` }),
      proto: proto.UploadPartListSchema,
      maxBytes: LIMITS.partListBytes,
      maxEntries: LIMITS.parts,
    },
    response: { json: firmware, proto: proto.FirmwareSchema },
    problems: ['unknown-upload', 'upload-closed', 'parts-mismatch', 'empty-image', 'image-too-large'],
  },
  listUploads: {
    methods: ['GET'],
    path: '/v2/firmware/upload/list',
    summary: 'List open uploads with their parts, newest first',
    permission: 'view',
    reach: 'part',
    query: z.object({ ...anyRelease, ...page }),
    response: { json: z.array(upload), proto: proto.UploadListSchema },
    problems: ['unknown-hardware'],
  },
  deleteUpload: {
    methods: ['DELETE'],
    path: '/v2/firmware/upload/delete',
    summary: 'Delete an open upload and free its space',
    permission: 'upload',
    reach: 'upload',
    query: z.object({ id: uploadId }),
    response: nothing,
    problems: ['unknown-upload', 'upload-closed'],
  },
} as const satisfies Record<string, RouteSpec>;
