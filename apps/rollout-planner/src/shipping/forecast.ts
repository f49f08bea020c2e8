import type { Shipment } from '@pawl/api';
import { describeDuration, describeRate, type Start } from '@pawl/rules';
import type { Decision, Order } from './order.ts';

/** What a dry run says would happen. */
export function forecast(order: Order, { set, isNew, events, unapproved }: Decision, reach: Shipment['reach']): string {
  const names = new Intl.ListFormat('en').format(order.wanted.map(({ slot, version }) => `${slot} ${version}`));
  const where = `${order.hardware}/${order.branch}${order.only ? ` (only ${order.only})` : ''}`;
  if (!isNew && events.length === 0 && !unapproved) {
    return `Rollout ${set[0].rollout.id} has ${names} on ${where} already, and would stay as it is.`;
  }
  return [
    `${names} would go to ${where}${set.length > 1 ? ' as a set,' : ''} ${describeStart(order.start)}.`,
    reach && describeReach(reach, 'percent' in order.start ? [order.start.percent] : order.start.settings.steps),
    unapproved &&
      `It would wait for a second person's approval${'percent' in order.start ? ', and must then be shipped again' : ''}.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function describeStart(start: Start): string {
  if ('percent' in start) return `at ${start.percent}%, with no guard`;
  const { steps, soak_ms, max_failure_rate } = start.settings;
  return (
    `in steps of ${steps.join('%, ')}%, with a soak of ${describeDuration(soak_ms)} ` +
    `and a failure limit of ${describeRate(max_failure_rate)}`
  );
}

/** Buckets come with the seed, which is not drawn yet, so a step below 100% can only be estimated. */
function describeReach({ known_devices, devices, estimated }: NonNullable<Shipment['reach']>, steps: number[]): string {
  if (known_devices === 0) return 'No device of that branch has polled for it in the last week.';
  const counts = steps.map((percent) => {
    const isExact = devices === 0 || (percent === 100 && !estimated);
    return `${isExact ? '' : 'about '}${Math.round((devices * percent) / 100)} at ${percent}%`;
  });
  return `Of ${known_devices} known ${known_devices === 1 ? 'device' : 'devices'}, it would update ${counts.join(', ')}.`;
}
