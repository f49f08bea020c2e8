import { bundleFault } from './index.ts';

const fault = (bundle, destination = {}) =>
  bundleFault(
    { format: 'verity', compatible: 'Board A', slotClasses: ['rootfs'], ...bundle },
    { hardware: 'a', slot: 'rootfs', compatible: 'Board A', ...destination },
  );

it.each([
  ['a bundle that fits', {}, {}],
  ['any board, if the hardware names none', {}, { compatible: undefined }],
  ['any board, if a hook of the bundle decides', { compatible: 'Board B', hasInstallCheck: true }, {}],
  ['several classes in a slot of any name', { slotClasses: ['rootfs', 'appfs'] }, { slot: 'system' }],
  ['a bundle that cannot be read', { compatible: undefined, slotClasses: [], unreadable: 'It is encrypted.' }, {}],
])('passes %s', (_, bundle, destination) => {
  expect(fault(bundle, destination)).toBeUndefined();
});

it.each([
  ['for the board "Board B", and the hardware "a" has the compatible "Board A"', { compatible: 'Board B' }, {}],
  ['for the board "\\u001b[2J"', { compatible: '\x1b[2J' }, {}],
  ['must be a string', {}, { compatible: ['Board A'] }],
  ['for the slot "rootfs", not "appfs"', {}, { slot: 'appfs' }],
  ['has no images', { slotClasses: [] }, {}],
])('refuses with: %s', (cause, bundle, destination) => {
  expect(fault(bundle, destination)).toContain(cause);
});
