/** @jest-environment @happy-dom/jest-environment */
import { render } from '@testing-library/react';
import { createElement } from 'react';
import { GuardEvidence } from './guard-evidence.tsx';

const COUNTS = { downloading: 0, in_trial: 0, updated: 96, failed: 4, silent: 0, failures: 1, max_failure_rate: 0.02 };
const textOf = (state, evidence) =>
  render(createElement(GuardEvidence, { plan: { state, evidence: { ...COUNTS, ...evidence } } })).container.textContent;

it('compares a late fault with the devices that the rollout has not reached', () => {
  const late_fault = { sign: 'crashed', reached: 100, reached_troubled: 20, unreached: 900, unreached_troubled: 9 };

  expect(textOf('stopped', { p_value: 0.001, late_fault })).toMatch(
    /20% rebooted unplanned after accepting it, against 1% of the rest.*20 of 100.*9 of 900/,
  );
});

it('leaves out the devices that a resume set aside', () => {
  expect(textOf('waiting', { p_value: 1, set_aside: 80 })).toMatch(/5% failed.*1 of 20 begun/);
});
