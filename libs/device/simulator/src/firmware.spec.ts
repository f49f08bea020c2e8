import { FACTORY_FIRMWARE, fateOf, firmwareIn, imageOf } from './firmware.ts';
import { Luck } from './luck.ts';

const IDS = Array.from({ length: 10_000 }, (_, index) => `unit-${index}`);
const picked = (fate, faults, seed = 1) => IDS.filter((id) => fateOf(faults, new Luck(seed, id)) === fate);

it('meets all rates at once', () => {
  const faults = { failRate: 0.3, brickRate: 0.1, unhealthyRate: 0.2 };
  expect(picked('sickens', faults).length / IDS.length).toBeCloseTo(0.2, 1.5);
  expect(picked('crashes', faults).length / IDS.length).toBeCloseTo(0.3, 1.5);
  expect(picked('hangs', faults).length / IDS.length).toBeCloseTo(0.1, 1.5);
});

it('picks devices by the seed, whatever the other rate is', () => {
  const crashing = picked('crashes', { failRate: 0.3, brickRate: 0 });
  expect(picked('crashes', { failRate: 0.3, brickRate: 0.5 })).toEqual(crashing);
  expect(picked('crashes', { failRate: 0.3, brickRate: 0 }, 2)).not.toEqual(crashing);
});

it('boots the factory firmware everywhere', () => expect(picked('boots', FACTORY_FIRMWARE)).toEqual(IDS));

it('reads back an image, and one written by hand', () => {
  const firmware = {
    version: '2.0',
    failRate: 0.25,
    brickRate: 0.5,
    lateRate: 0.1,
    lateFault: 'crashed',
    faultOnly: 'rev=c',
  };
  expect(firmwareIn(String(imageOf(firmware)))).toEqual(firmware);
  expect(firmwareIn('{"version": "9"}')).toEqual({ version: '9', failRate: 0, brickRate: 0 });
});

it.each(['', 'null', '{}', '{"version": "9", "failRate": "30%"}', '{"version": "9", "lateFault": "slow"}'])(
  'takes %j for no firmware',
  (image) => expect(firmwareIn(image)).toBeUndefined(),
);
