import * as z from 'zod';

/** A POST, with `hardware` and `deviceid` in its query. Its answer is `{ key }`. */
export const ENROL_PATH = '/firmware/1.x/enrol';

export const enrolBody = z.object({
  token: z.string().max(256).describe('From "pawl enrolment create"'),
  claim: z
    .string()
    .regex(/^[0-9a-f]{32,64}$/, { error: 'must be 32 to 64 lowercase hex digits' })
    .describe('A random secret that the device stores first. With it, the same device may ask again.'),
});

export type EnrolBody = z.infer<typeof enrolBody>;
