import { parseScenario } from './schemas.ts';

const config = { targets: [{ name: 'A' }, { name: 'B' }] };
const scenario = { config, initial: {}, boots: [{}] };

it("fills in barebox's defaults", () => {
  expect(parseScenario({ ...scenario, id: 7, initial: { targets: { B: { priority: 9 } } } })).toMatchObject({
    config: { default_attempts: 3, reset_attempts: [], retry: false },
    initial: { targets: { A: { priority: 1, remaining_attempts: 3 }, B: { priority: 9, remaining_attempts: 3 } } },
  });
});

it.each([
  [{ config: undefined }, 'config is missing.'],
  [{ initial: undefined }, 'initial is missing.'],
  [{ config: { targets: [] } }, 'config.targets must list at least one target.'],
  [{ config: { targets: [{ name: 'A' }, { name: 'A' }] } }, 'config.targets must not list a target twice.'],
  [{ config: { ...config, retry: 'yes' } }, 'config.retry must be of type boolean. It is "yes".'],
  [
    { config: { ...config, default_attempts: -1 } },
    'default_attempts must be a whole number from 0 to 65535. It is -1.',
  ],
  [{ initial: { targets: { C: {} } } }, 'initial.targets has the unknown key "C". It takes: A, B.'],
  [{ boots: [{}, { failing: ['a'] }] }, 'boots[1].failing[0] must be one of: A, B. It is "a".'],
  [{ boots: [{ reset_reason: 'wdg' }] }, 'boots[0].reset_reason must be one of: POR, RST, WDG, unknown. It is "wdg".'],
  [{ boots: [{ fails: ['A'] }] }, 'boots[0] has the unknown key "fails".'],
  [{ boots: [{ write: { attempts_locked: 2 } }] }, 'boots[0].write.attempts_locked must be one of: 0, 1. It is 2.'],
])('refuses %j', (change, message) => {
  expect(() => parseScenario({ ...scenario, ...change })).toThrow(message);
});
