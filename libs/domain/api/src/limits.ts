import { MAX_FIRMWARE_MANIFEST_BYTES } from '@pawl/suit';

export const LIMITS = {
  partBytes: 2 ** 30,
  parts: 10_000,
  partListBytes: 4 * 2 ** 20,
  attrsBytes: 64 * 2 ** 10,
  attrsDepth: 16,
  devicesPerImport: 100_000,
  deviceListBytes: 32 * 2 ** 20,
  defaultResults: 1000,
  results: 10_000,
  epoch: 2 ** 31 - 1,
  slotsPerPoll: 16,
  manifestBytes: MAX_FIRMWARE_MANIFEST_BYTES,
  manifestKeys: 16,
  credentialBytes: 16 * 2 ** 10,
  hawkbitTokenLength: 128,
  hawkbitBodyBytes: 128 * 2 ** 10,
  hawkbitAttributes: 100,
  hawkbitAttributeLength: 128,
  webhooks: 32,
  webhookUrlLength: 2048,
};
