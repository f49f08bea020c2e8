import * as fc from 'fast-check';
import { afterReport, newAttempt } from '../funnel/attempt.ts';
import { BOARD, create, expand, firmware, worldAfter } from '../world.fixture.ts';
import { afterCancelFeedback, afterFeedback, afterLastByte } from './action.ts';
import { labelsOf, newController, withAction } from './controller.ts';
import { reportsOn } from './reports.ts';
import { wantedFor, withNewAction, withoutUnwanted } from './steering.ts';
import { Tenants } from './tenants.ts';

const offered = withNewAction(newController(), { firmware: firmware(2), rolloutId: 1 }, { id: 1, position: 1, now: 0 });
const said = (execution, finished = 'none', progress) => ({ execution, finished, progress, lines: [] });

it.each([
  ['success', 'updated', 'UPDATED'],
  ['failure', 'failed', 'FAILED'],
])('counts a %s once, however feedback is repeated and reordered', (finished, stage, state) => {
  const messages = [
    said('download'),
    said('downloaded'),
    said('proceeding'),
    said('scheduled'),
    said('closed', finished),
  ];
  const property = fc.property(fc.shuffledSubarray([...messages, ...messages], { minLength: 9 }), (heard) => {
    const reports = [];
    heard.reduce((before, feedback) => {
      const after = withAction(before, 1, (action) => afterFeedback(action, feedback));
      reports.push(...reportsOn(before, after, reports.length + 1));
      return after;
    }, offered);
    expect(reports.filter((report) => report.state === state)).toHaveLength(1);
    const twice = [...reports, ...reports].reduce(
      (attempt, report) => afterReport(attempt, 'i', report, 0),
      newAttempt(0),
    );
    expect(twice.stage).toBe(stage);
  });
  return fc.assert(property, { seed: 2026 });
});

it.each([
  ['has said nothing', (action) => action, 'canceling'],
  [
    'has begun its first chunk',
    (action) => afterFeedback(action, said('proceeding', 'none', { cnt: 0, of: 1 })),
    'canceling',
  ],
  ['sends its log', (action) => afterFeedback(action, said('proceeding', 'none', { cnt: 3, of: 0 })), 'canceling'],
  [
    'says that it has the image',
    (action) => afterLastByte(afterFeedback(action, said('downloaded')), true),
    'canceling',
  ],
  [
    'has installed its chunk',
    (action) => afterFeedback(action, said('proceeding', 'none', { cnt: 1, of: 1 })),
    'installing',
  ],
  ['took the image without a word', (action) => afterLastByte({ ...action, state: 'downloading' }, true), 'installing'],
])('a pause leaves a device that %s', (_, change, state) => {
  expect(withoutUnwanted(withAction(offered, 1, change), undefined, 2).actions[0].state).toBe(state);
});

it('waits for the verdict of a device that rejects a cancel', () => {
  const [canceling] = withoutUnwanted(offered, undefined, 2).actions;
  expect(afterCancelFeedback(canceling, said('rejected')).state).toBe('installing');
});

it('offers no part of a set', () => {
  const { index } = worldAfter(create(), expand(1, 100));
  const wanted = () => wantedFor(index, { ...BOARD, deviceid: 'one' }, { failed: [] });
  expect(wanted().firmware.version).toBe('v1');

  const members = ['rootfs', 'appfs'].map((slot, n) => ({ ...firmware(2 + n), slot, rollout_id: 2 + n }));
  for (const member of members) {
    const rollout = { ...member, branch: 'stable', seed: 's', stepping_stone: false, set: members, percent: 100 };
    for (const type of ['firmware.registered', 'rollout.created', 'rollout.expanded'])
      index.apply({ type, data: rollout, position: 9 });
  }
  expect(index.resolve('board', 'one', 'rootfs').outcome).toBe('offer');
  expect(wanted()).toBeUndefined();
});

it('makes labels of the attributes that are spelt as labels', () => {
  expect(labelsOf({ rev: 'c', empty: '', version: '1', mac: '0:1', 'a b': 'c' })).toEqual({ empty: '', rev: 'c' });
});

it('drops a gateway token with the last hardware of its tenant', () => {
  const enabled = { type: 'hawkbit.enabled', data: { hardware: 'board', tenant: 'Acme', slot: 'rootfs' } };
  const history = [
    enabled,
    { type: 'hawkbit.gateway_token_set', data: { tenant: 'Acme', hardware: 'board', digest: 'd' } },
  ];
  expect(new Tenants(history).gatewayOf('ACME').digest).toBe('d');
  expect(
    new Tenants([...history, { type: 'hawkbit.disabled', data: { hardware: 'board' } }, enabled]).gatewayOf('Acme'),
  ).toBeUndefined();
});
