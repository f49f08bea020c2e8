/** @jest-environment @happy-dom/jest-environment */
import { screen, waitFor } from '@testing-library/react';
import { fakeServer, fill, openDialog, press, refusal } from '../page.fixture.ts';
import { rollout, STOPPED_BY_GUARD } from './rollout.fixture.ts';
import { ExpandDialog, ResumeDialog } from './step.dialogs.tsx';

const server = fakeServer();
const atTen = rollout(7, 10);
const closes = () => waitFor(() => expect(screen.queryByRole('dialog')).toBeNull());

beforeEach(() => {
  server.answers = {
    'fleet/impact': ({ query }) => ({ known_devices: 1000, devices: (query.percent - 10) * 10, bytes: 0 }),
    'rollout/list': [atTen],
    'rollout/expand': {},
  };
});

it('offers the next usual step, counts the devices of the one that is typed, and takes that', async () => {
  await openDialog(server, ExpandDialog, { rollout: atTen });
  await screen.findByText('400 devices');

  fill('Percent', '20');
  await screen.findByText('100 devices');
  await press('Expand to 20%');

  await closes();
  expect(server.commands).toEqual([{ path: 'rollout/expand', query: { rollout_id: '7', percent: '20' } }]);
});

it('takes no step if the guard has paused the rollout since the dialog opened', async () => {
  await openDialog(server, ExpandDialog, { rollout: atTen });
  await screen.findByText('400 devices');
  server.answers['rollout/list'] = [rollout(7, 10, STOPPED_BY_GUARD)];

  await press('Expand to 50%');

  await screen.findByText(/paused meanwhile, by the guard/);
  expect(server.commands).toEqual([]);
});

it("holds back a step that Pawl would refuse, in Pawl's words", async () => {
  server.answers['fleet/impact'] = () => refusal(400, 'superseded', 'Rollout 8 superseded it.');

  await openDialog(server, ExpandDialog, { rollout: atTen });

  await screen.findByText('Rollout 8 superseded it.');
  expect(screen.getByRole('button', { name: 'Expand to 50%' }).getAttribute('aria-disabled')).toBe('true');
});

it('takes a step while the devices cannot be counted', async () => {
  delete server.answers['fleet/impact'];
  await openDialog(server, ExpandDialog, { rollout: atTen });
  await screen.findByText(/can't be counted just now/);

  await press('Expand to 50%');

  await closes();
  expect(server.commands).toMatchObject([{ path: 'rollout/expand' }]);
});

it('warns that a resume overrules the guard, and says why that had stopped', async () => {
  server.answers['rollout/plan_status'] = { state: 'stopped', detail: '30 of 100 devices failed.' };

  await openDialog(server, ResumeDialog, { rollout: rollout(7, 10, STOPPED_BY_GUARD) });

  await screen.findByText(/30 of 100 devices failed\..*guard goes on watching/);
  expect(screen.getByRole('dialog').textContent).toContain('This overrules the guard');
});
