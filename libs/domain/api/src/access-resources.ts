import { ROLES } from '@pawl/events';
import { PERMISSIONS } from '@pawl/rules';
import { z } from 'zod';
import { warning } from './resources.ts';

const time = z.int().describe('Unix milliseconds');
const created = { created_at: time, created_by: z.string() };

export const grant = z
  .object({
    user: z.string().optional(),
    group: z.string().optional().describe('In place of a user: a group of the identity provider'),
    role: z.enum(ROLES),
    permissions: z.array(z.enum(PERMISSIONS)).readonly(),
    hardware: z.string().optional().describe('Every hardware, if absent'),
    branch: z.string().optional().describe('Every branch, if absent'),
    created_at: time.optional().describe("Absent for the first admin's, which is there from the start"),
    created_by: z.string().optional(),
  })
  .meta({ id: 'Grant' });

export const identity = z
  .object({
    user: z.string(),
    groups: z.array(z.string()),
    expires_at: time.optional().describe('When the ticket ends. The admin token never does.'),
    grants: z.array(grant),
    warning: z.string().optional().describe("Why the identity provider's groups are missing"),
  })
  .meta({ id: 'Identity' });

export const token = z
  .object({
    id: z.string(),
    user: z.string(),
    name: z.string().optional(),
    status: z.enum(['active', 'expired', 'revoked']),
    expires_at: time,
    ...created,
    token: z
      .string()
      .optional()
      .describe('The ticket itself. It is shown once, when it is created.')
      .meta({ 'x-secret': 'once' }),
  })
  .meta({ id: 'Token' });

export const sshKey = z
  .object({ user: z.string(), fingerprint: z.string(), public_key: z.string(), comment: z.string(), ...created })
  .meta({ id: 'SshKey' });

export const signInMethods = z
  .object({
    oidc: z
      .object({ authorization_url: z.string().describe('Add redirect_uri, state and a PKCE challenge') })
      .optional(),
  })
  .meta({ id: 'SignInMethods' });

export const challenge = z
  .object({
    challenge: z.string(),
    expires_at: time,
    fingerprint: z.string().optional().describe('The first of the keys asked about that belongs to a user'),
  })
  .meta({ id: 'Challenge' });

export const signInCode = z
  .object({ code: z.string().meta({ 'x-secret': 'fresh' }), expires_at: time })
  .meta({ id: 'SignInCode' });

export const session = z
  .object({
    ticket: z.string(),
    user: z.string(),
    expires_at: time,
    renewal: z
      .string()
      .optional()
      .describe('With a login at the identity provider: a secret that gets the next ticket'),
  })
  .meta({ id: 'Session' });

export const deviceKey = z
  .object({ key: z.string().describe('<key id>:<secret>').meta({ 'x-secret': 'fresh' }) })
  .meta({ id: 'DeviceKey' });

export const block = z
  .object({ hardware: z.string(), deviceid: z.string(), reason: z.string().optional(), ...created, warning })
  .meta({ id: 'Block' });

export const fleetKey = z
  .object({
    key_id: z.string(),
    status: z
      .enum(['current', 'accepted', 'retired', 'unused', 'missing'])
      .describe("`missing` should be accepted, but this service doesn't have its secret"),
    accepted_until: time.optional(),
  })
  .meta({ id: 'FleetKey' });

export type Grant = z.infer<typeof grant>;
export type Identity = z.infer<typeof identity>;
export type Token = z.infer<typeof token>;
export type SshKey = z.infer<typeof sshKey>;
export type SignInMethods = z.infer<typeof signInMethods>;
export type Challenge = z.infer<typeof challenge>;
export type SignInCode = z.infer<typeof signInCode>;
export type Session = z.infer<typeof session>;
export type DeviceKey = z.infer<typeof deviceKey>;
export type Block = z.infer<typeof block>;
export type FleetKeyStatus = z.infer<typeof fleetKey>;
