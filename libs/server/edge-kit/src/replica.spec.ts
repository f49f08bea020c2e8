import { jest } from '@jest/globals';
import { Replica } from './replica.ts';

const registered = { hardware: 'board', slot: 'rootfs', version: '1.0', version_seq: 1, epoch: 0 };

afterEach(() => jest.restoreAllMocks());

it('doubts a version that it never heard of, once it has been cut off for as long as an update takes', () => {
  const replica = new Replica(undefined, 300_000);
  replica.apply({ position: 2, type: 'firmware.registered', data: registered });
  replica.freshness.checked({ head: 2, on_log: true }, 0);
  const doubtsAt = (now) => {
    jest.spyOn(performance, 'now').mockReturnValue(now);
    return [undefined, '1.0', '2.0'].filter((version) => replica.mayHaveMissed('board', 'rootfs', version));
  };

  expect(doubtsAt(15_000)).toEqual([]);
  expect(doubtsAt(15_001)).toEqual(['2.0']);
  expect(replica.standing()).toBe('current');
});
