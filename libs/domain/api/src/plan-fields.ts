import { parseHours, type PlanSettings } from '@pawl/rules';
import { z } from 'zod';
import { integer } from './fields.ts';
import { timeZone } from './time-zone.ts';

const HOUR_MS = 3_600_000;
const YEAR_MS = 365 * 24 * HOUR_MS;

const steps = z.string().refine(areRisingPercents, {
  error: 'must be rising whole percents from 1 to 100, such as 1,10,50,100',
});

const notARate = { error: 'must be a fraction from 0 to below 1, such as 0.02 for 2%' };
const rate = z.preprocess(
  (value: number | string) => (typeof value === 'string' && /^\d*\.?\d+(e-\d+)?$/.test(value) ? Number(value) : value),
  z.number(notARate).min(0, notARate).lt(1, notARate),
);

// Seconds would be read as a day in 1970, and the plan would start at once.
const startAt = integer(0, Date.UTC(9999, 0)).refine((time) => time >= Date.UTC(1980, 0), {
  error: 'must be in Unix milliseconds, not seconds',
});

const hours = z.string().refine((text) => text.length <= 80 && parseHours(text) !== undefined, {
  error: 'must be days and two different times, such as "Mon-Fri 09:00-17:00"',
});

const settings = z.object({
  steps: steps.describe('Rising percents, separated by commas'),
  soak_ms: integer(0, YEAR_MS).describe('How long each step lasts at least'),
  silence_ms: integer(1, YEAR_MS).describe('A device in trial that is unheard for so long has failed'),
  max_failure_rate: rate,
  start_at: startAt.describe('No step comes before this time, in Unix milliseconds'),
  hours: hours.describe('No step comes outside these, such as "Mon-Fri 09:00-17:00"'),
  timezone: timeZone.describe('The IANA time zone of the hours'),
});

/** For a route that must tell a setting that was given from its default. */
export const optionalPlanFields = settings.partial().shape;

export const planFields = {
  ...optionalPlanFields,
  steps: settings.shape.steps.default('1,10,50,100'),
  soak_ms: settings.shape.soak_ms.default(HOUR_MS),
  silence_ms: settings.shape.silence_ms.default(HOUR_MS),
  max_failure_rate: settings.shape.max_failure_rate.default(0.02),
  timezone: settings.shape.timezone.default('UTC'),
};

/** A plan as it is stored, from some of its parameters. */
export function planSettingsOf(given: Partial<z.output<typeof settings>>): PlanSettings {
  const { steps: percents, ...rest } = z.object(planFields).parse(given);
  return { steps: percents.split(',').map(Number), ...rest };
}

function areRisingPercents(text: string): boolean {
  if (!/^\d+(,\d+)*$/.test(text)) return false;
  const percents = text.split(',').map(Number);
  return percents.every((percent, index) => percent > (percents[index - 1] ?? 0) && percent <= 100);
}
