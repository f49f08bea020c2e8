import 'reflect-metadata';
import { Controller, Logger, Module } from '@nestjs/common';
import { routes } from '@pawl/api';
import { Conflict } from '@pawl/event-log';
import { createHttpApp } from '@pawl/http-server';
import { explainOutage } from './outages.ts';
import { Route } from './route.decorator.ts';
import { Tickets } from './tickets.ts';

// The admin token may do everything, and real contention is rare, so a stand-in service provokes these answers.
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

const tickets = { callerOf: (ticket) => ({ name: 'ada', may: (permission) => permission === ticket }) };

@Module({ controllers: [StandIn], providers: [{ provide: Tickets, useValue: tickets }] })
class StandInModule {}

let app;
beforeAll(async () => {
  Logger.overrideLogger(false);
  app = await (await createHttpApp({ module: StandInModule }, { explain: explainOutage, requestTimeoutMs: 0 })).init();
});
afterAll(() => app.close());

async function call(method, url, ticket) {
  const response = await app.inject({ method, url, headers: { authorization: `Bearer ${ticket}` } });
  return [response.statusCode, response.json()];
}

it("answers 403 to a caller who lacks the route's permission", async () => {
  expect(await call('POST', '/v2/rollout/pause?rollout_id=1', 'view')).toMatchObject([
    403,
    { detail: expect.stringContaining('"release"') },
  ]);
});

it('sends only the fields that the contract names', async () => {
  expect(await call('GET', '/v2/branch/list', 'view')).toEqual([200, [{ branch: 'stable' }]]);
});

it('answers 409 when retries have run out', async () => {
  expect(await call('POST', '/v2/rollout/pause?rollout_id=1', 'release')).toMatchObject([409, { code: 'contention' }]);
});

it("keeps a bug's details from the caller", async () => {
  const [status, problem] = await call('POST', '/v2/rollout/resume?rollout_id=1', 'release');
  expect([status, JSON.stringify(problem)]).toEqual([500, expect.not.stringContaining('for the log alone')]);
});
