import 'reflect-metadata';
import { Controller, Logger, Module } from '@nestjs/common';
import { routes } from '@pawl/api';
import { Conflict } from '@pawl/event-log';
import { Rights } from '@pawl/rules';
import { createHttpApp, Metrics } from '@pawl/runtime';
import { Authorisation } from './authorisation.ts';
import { explainOutage } from './outages.ts';
import { Repeats } from './repeats.ts';
import { Route } from './route.decorator.ts';

// Real contention and real bugs are rare, so a stand-in service provokes these answers.
@Controller()
class StandIn {
  @Route(routes.listBranches)
  list() {
    return [{ branch: 'stable', internal: 'not in the contract' }];
  }

  @Route(routes.pauseRollout)
  pause() {
    throw new Conflict(['stream', 'rollouts/board/rootfs/stable']);
  }

  @Route(routes.resumeRollout)
  resume() {
    throw new Error('a detail for the log alone');
  }
}

const tickets = { callerOf: () => ({ user: 'ada', rights: new Rights('ada', [{ role: 'releaser' }]) }) };

const wholeLog = { requireWhole: () => Promise.resolve() };

@Module({
  controllers: [StandIn],
  providers: [
    { provide: Authorisation, useValue: new Authorisation(tickets, wholeLog) },
    { provide: Repeats, useValue: {} },
  ],
})
class StandInModule {}

let app;
beforeAll(async () => {
  Logger.overrideLogger(false);
  const hosting = { metrics: new Metrics(), drain: { stopping: new AbortController().signal } };
  app = await (
    await createHttpApp({ module: StandInModule }, { ...hosting, explain: explainOutage, requestTimeoutMs: 0 })
  ).init();
});
afterAll(() => app.close());

async function call(method, url) {
  const response = await app.inject({ method, url, headers: { authorization: 'Bearer any' } });
  return [response.statusCode, response.json()];
}

it('sends only the fields that the contract names', async () => {
  expect(await call('GET', '/v2/branch/list')).toEqual([200, [{ branch: 'stable' }]]);
});

it('answers 409 when retries have run out', async () => {
  expect(await call('POST', '/v2/rollout/pause?rollout_id=1')).toMatchObject([409, { code: 'contention' }]);
});

it("keeps a bug's details from the caller", async () => {
  const [status, problem] = await call('POST', '/v2/rollout/resume?rollout_id=1');
  expect([status, JSON.stringify(problem)]).toEqual([500, expect.not.stringContaining('for the log alone')]);
});
