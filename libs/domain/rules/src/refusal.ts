/** Each way for a rule to say no, with the HTTP status that tells it. The codes are public. */
export const REFUSAL_STATUS = {
  'unknown-hardware': 400,
  'unknown-branch': 400,
  'unknown-upload': 400,
  'upload-closed': 400,
  'parts-mismatch': 400,
  'empty-image': 400,
  'unknown-firmware': 400,
  'version-not-newer': 400,
  'epoch-would-fall': 400,
  'percent-would-fall': 400,
  'never-expanded': 400,
  superseded: 400,
  'experiment-running': 400,
  'stone-would-be-skipped': 400,
  'unsigned-firmware': 400,
  'firmware-pruned': 400,
  'selector-would-narrow': 400,
  'needs-approval': 400,
  'own-approval': 400,
  'no-new-fleet-key': 400,
  'last-admin': 400,
  'address-refused': 400,
  'too-many-webhooks': 400,
  'tenant-reserved': 400,
  'tenant-shared': 400,
  'hawkbit-not-enabled': 400,
  'hawkbit-slot-fixed': 400,
  unauthorized: 401,
  forbidden: 403,
  'device-blocked': 403,
  'firmware-not-found': 404,
  'rollout-not-found': 404,
  'grant-not-found': 404,
  'token-not-found': 404,
  'key-not-found': 404,
  'enrolment-not-found': 404,
  'webhook-not-found': 404,
  'hardware-exists': 409,
  'branch-exists': 409,
  'firmware-exists': 409,
  'upload-in-progress': 409,
  'manifest-exists': 409,
  'device-claimed': 409,
  'selector-changed': 409,
  'key-in-use': 409,
  'old-edge-running': 409,
  'image-too-large': 413,
  'firmware-in-use': 424,
} as const;

type RefusalCode = keyof typeof REFUSAL_STATUS;

/** A rule says no. The message names the cause and the way out; `facts` help a program take it. */
export class Refusal extends Error {
  constructor(
    readonly code: RefusalCode,
    message: string,
    readonly facts: Record<string, string> = {},
  ) {
    super(message);
  }
}
