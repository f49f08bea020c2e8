import { slackMessage } from './slack.ts';

const rollout = { rollout_id: 7, hardware: 'board', slot: 'rootfs', version: '2.0', branch: 'stable' };
const counts = { downloading: 0, in_trial: 1, updated: 6, failed: 3, silent: 0, failures: 3 };
const evidence = { ...counts, max_failure_rate: 0.02 };
const WHICH = 'rollout 7 (rootfs 2.0 for board on stable)';

it.each([
  ['rollout.created', rollout, `ada created ${WHICH}.`],
  ['rollout.expanded', { ...rollout, percent: 10, evidence }, `Its plan expanded ${WHICH} to 10%.`],
  ['rollout.paused', { ...rollout, percent: 10 }, `ada paused ${WHICH} at 10%.`],
  [
    'rollout.paused',
    { ...rollout, percent: 10, evidence },
    `The guard paused ${WHICH} at 10%: 3 of 10 devices failed, against a limit of 2%.`,
  ],
  [
    'rollout.paused',
    { ...rollout, percent: 10, evidence: { ...evidence, slot: 'appfs' } },
    `The guard paused ${WHICH} at 10%: 3 of 10 devices failed in appfs, against a limit of 2%.`,
  ],
  ['halt.declared', { hardware: 'board', reason: 'Smoke' }, 'ada halted updates (hardware board): Smoke'],
  ['branch.devices_added', { ...rollout, deviceids: ['a', 'b'] }, 'ada moved 2 devices of board to stable.'],
  ['branch.protected', { branch: 'stable' }, 'Branch protected by ada (branch stable).'],
  ['moon_base.opened', { size: 3 }, 'Moon base opened by ada.'],
])('words %s', (type, data, sentence) => {
  expect(slackMessage({ type, data, actor: 'ada' }).text).toBe(sentence);
});

it("keeps users' text from being a mention, a link or markup", () => {
  const data = { ...rollout, version: '<!channel>*&*<@U1>' };
  const message = slackMessage({ type: 'rollout.created', data, actor: 'oidc:<http://a|b>\u202e' }, 'https://pawl/ota');

  const text = String.raw`oidc:&lt;http://a|b&gt;\u202e created rollout 7 (rootfs &lt;!channel&gt;*&amp;*&lt;@U1&gt; for board on stable).`;
  expect(message).toMatchObject({ text, mrkdwn: false, parse: 'none', link_names: false });
  expect(message.blocks).toEqual([
    { type: 'section', text: { type: 'plain_text', text, emoji: false } },
    {
      type: 'context',
      elements: [{ type: 'mrkdwn', text: '<https://pawl/ota/rollouts/7|Open it in the console>', verbatim: true }],
    },
  ]);
});

it('has no link without an address for the console', () => {
  expect(slackMessage({ type: 'rollout.created', data: rollout, actor: 'ada' }).blocks).toHaveLength(1);
});

it('stays within what Slack takes, and cuts no escape in two', () => {
  const data = { hardware: 'board', reason: '&'.repeat(500) };
  const { text } = slackMessage({ type: 'halt.declared', data, actor: `oidc:${'&'.repeat(256)}` });
  expect(text.length).toBeLessThanOrEqual(3000);
  expect(text).toMatch(/&amp;…$/);
});
