import { PAUSED, rollout, STOPPED_BY_GUARD } from './rollout.fixture.ts';
import { standingOf } from './standing.tsx';

it.each([
  ['draft', rollout(1, 0)],
  ['unapproved', rollout(1, 0, { needs_approval: true })],
  ['experiment', rollout(1, 10)],
  ['live', rollout(1, 100)],
  ['paused', rollout(1, 10, PAUSED)],
  ['stopped', rollout(1, 10, STOPPED_BY_GUARD)],
])('a rollout on its own stands as %s', (standing, alone) => {
  expect(standingOf(alone, [alone])).toBe(standing);
});

it('a complete rollout stays live under an experiment, until that reaches every device', () => {
  const complete = rollout(1, 100);

  expect(standingOf(complete, [rollout(2, 10), complete])).toBe('live');
  expect(standingOf(complete, [rollout(2, 100)])).toBe('superseded');
});

it('a paused rollout is superseded by a later one only when that begins on its own branch', () => {
  const paused = rollout(1, 10, PAUSED);

  expect(standingOf(paused, [rollout(2, 0), paused])).toBe('paused');
  expect(standingOf(paused, [rollout(2, 5, { branch: 'testing' }), paused])).toBe('paused');
  expect(standingOf(paused, [rollout(2, 5), paused])).toBe('superseded');
});
