import { eventSchemas } from '@pawl/events';
import { expandSet, resumeSet } from '../shipping/sets.ts';
import { startSet } from '../shipping/ship.ts';
import { pause, resume } from '../world.fixture.ts';
import { BAD, cancel, look, plan, planned, review, underWay } from './plan.fixture.ts';
import { evidenceNeeded } from './review.ts';

const resumes = (world) => world.append(resumeSet([planned(world)]));
const expands = (world) => world.append(expandSet([planned(world)], 5, []));
const types = (events) => events.map(({ type }) => type);
const stopped = (...commands) => underWay({}, look({ evidence: BAD }), ...commands);
const inSlice = (label, value) =>
  look({ evidence: { failed: 6, slices: [{ label, value, devices: 6, failed: 6, silent: 0, in_trial: 0 }] } });

it.each([
  ['a resume', resumes],
  ['an expand', expands],
])('%s reopens a stopped plan, which goes on in spite of the old failures', (_, command) => {
  const world = stopped();
  const [, reopening] = command(world);

  expect(eventSchemas['plan.set'].parse(reopening.data).baseline).toEqual({ ...BAD, silent: 0, slices: [] });
  expect(review(world, { evidence: BAD }).events).toMatchObject([
    { type: 'rollout.expanded', data: { percent: 10, evidence: { failures: 0, set_aside: 100 } } },
  ]);
});

it('stops again for new failures, which the old successes do not dilute', () => {
  const world = stopped(resumes, look({ evidence: { updated: 70, failed: 32 } }));
  expect(review(world).detail).toMatch('2 of 2 devices failed since it was resumed');
});

it('leaves out the stragglers that the fleet service excuses, and waits for no success in their place', () => {
  const evidence = { updated: 20, failed: 80, excused: { failed: 80, silent: 0 } };
  expect(types(review(stopped(resumes), { evidence }).events)).toEqual(['rollout.expanded']);
});

it('keeps the baseline under new settings, whether they come before or after the resume', () => {
  const replan = plan({ steps: [20] });
  for (const world of [stopped(replan, resumes), stopped(resumes, replan)]) {
    expect(review(world, { evidence: BAD }).events).toMatchObject([
      { type: 'rollout.expanded', data: { percent: 20 } },
    ]);
  }
});

it.each([
  ["a person's pause", underWay({}, pause(1))],
  ['a resume by an earlier release', stopped(resume(1), pause(1))],
  ['a cancellation', stopped(plan({ steps: [20] }), cancel())],
])('reopens nothing after %s', (_, world) => expect(types(resumes(world))).toEqual(['rollout.resumed']));

it('is not reopened by shipping again', () => {
  const member = planned(stopped());
  const starts = [{ settings: member.plan.settings }, { percent: 50 }];
  expect(starts.flatMap((start) => startSet([member], start, []))).toEqual([]);
});

it('remembers every slice that a stop has named', () => {
  const world = underWay({}, inSlice('rev', 'c'), resumes, inSlice('region', 'eu'), resumes);
  expect(evidenceNeeded(planned(world)).reopened).toEqual({
    at: (world.events.length - 1) * 1000,
    slices: [
      { label: 'rev', value: 'c' },
      { label: 'region', value: 'eu' },
    ],
  });
});

it("quotes a device's version in the command that holds its slice", () =>
  expect(review(underWay({}, inSlice('pawl/version', "1';$x,y"))).commands).toEqual([
    String.raw`pawl rollout halt --hardware board --slot rootfs --branch stable --only 'pawl/version=1'\'';$x%2cy'`,
    'pawl rollout resume --rollout-id 1',
  ]));
