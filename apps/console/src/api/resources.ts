import type { Answer } from './client.ts';
import type { components } from './generated/openapi.ts';

type Schemas = components['schemas'];

export type Attempt = Schemas['Attempt'];
export type DeliveryResult = Schemas['DeliveryResult'];
export type Device = Schemas['Device'];
export type DeviceEvent = Schemas['DeviceEvent'];
export type Enrolment = Schemas['Enrolment'];
export type Explanation = Schemas['Explanation'];
export type FailureGroup = Schemas['FailureGroup'];
export type Firmware = Schemas['Firmware'];
export type Funnel = Schemas['RolloutFunnel'];
export type Halt = Schemas['Halt'];
export type Hardware = Schemas['Hardware'];
export type Impact = Schemas['Impact'];
export type LogEvent = Schemas['LogEvent'];
export type PlanEvidence = Schemas['PlanEvidence'];
export type PlanSettings = Schemas['PlanSettings'];
export type PlanStatus = Schemas['PlanStatus'];
export type Protection = Schemas['Protection'];
export type Pruning = Schemas['Pruning'];
export type Rollout = Schemas['Rollout'];
export type Shipment = Schemas['Shipment'];
export type Upload = Schemas['Upload'];
export type UploadPart = Schemas['UploadPart'];
export type VersionCount = Schemas['VersionCount'];
export type Webhook = Schemas['Webhook'];

export type Identity = Answer<'get', '/v2/auth/whoami'>;

/** The most that one list can hold. */
export const ALL = { results: 10_000 };
