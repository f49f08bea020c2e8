import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeWith, REPOSITORY, Sandbox } from '@pawl/test-servers';
import { parse } from 'yaml';

const FILE = join(REPOSITORY, 'infra/helm/pawl/files/alerts.yaml');
const { rules } = parse(readFileSync(FILE, 'utf8')).groups[0];

// One value a minute, in promtool's notation. It has a moment's lag, and a few strangers.
const HEALTHY = {
  'up{job="pawl"}': '1x30',
  pawl_edge_staleness_seconds: '1x30',
  'pawl_polls_total{outcome="offer"}': '0+1000x30',
  'pawl_polls_total{outcome="unauthorized"}': '0+10x30',
  'pawl_polls_total{outcome="shed"}': '7x30',
  pawl_log_position: '0+5x30',
  pawl_relay_backlog_events: '0x28 3 1',
  pawl_projection_lag_events: '0x28 3 1',
  pawl_telemetry_backlog_messages: '20x30',
  pawl_guard_pauses_total: '0x5 1x25',
  pawl_plans_unguarded: '0x29 1',
  pawl_evidence_failures_total: '0x28 3 3',
};
const POLLS = Object.keys(HEALTHY).filter((series) => series.startsWith('pawl_polls_total'));

describeWith(['promtool'], 'the alert rules', () => {
  const sandbox = new Sandbox();
  afterAll(() => sandbox.close());

  it.each(
    [
      ['nothing', {}],
      ['PawlDown', { 'up{job="pawl"}': '0x30' }, { job: 'pawl' }],
      ['PawlWebhookFailing', { pawl_webhooks_failing: '1x30' }],
      ['PawlNoEdge', Object.fromEntries(POLLS.map((series) => [series, '1x10 stale']))],
      [
        'PawlHawkbitUnavailable',
        { 'pawl_hawkbit_requests_total{outcome="unavailable"}': '0+10x30' },
        { outcome: 'unavailable' },
      ],
      ['PawlNoStorageService', { pawl_log_position: '1x10 stale' }],
      ['PawlEdgeStale', { pawl_edge_staleness_seconds: '0+60x30' }],
      ['PawlEdgeShedding', { 'pawl_polls_total{outcome="shed"}': '0+10x30' }, { outcome: 'shed' }],
      ['PawlPollsRefused', { 'pawl_polls_total{outcome="unauthorized"}': '0+500x30' }],
      ['PawlDatabaseUnreachable', { pawl_log_position: 'NaN+0x30' }],
      ['PawlRelayBehind', { pawl_relay_backlog_events: '4x30' }],
      ['PawlRelayBehind', { pawl_relay_backlog_events: 'NaN+0x30' }],
      ['PawlLogLostEvents', { pawl_relay_backlog_events: '-4x30' }],
      ['PawlProjectionBehind', { pawl_projection_lag_events: '2x30' }],
      ['PawlGuardPaused', { pawl_guard_pauses_total: '0x28 1 1' }],
      ['PawlPlanUnguarded', { pawl_plans_unguarded: '0x20 1x10' }],
      ['PawlEvidenceFailing', { pawl_evidence_failures_total: '0+60x30' }],
      ['PawlTelemetryBehind', { pawl_telemetry_backlog_messages: '5000x30' }],
    ].map(([firing, trouble, own]) => ({ firing, trouble, own })),
  )('fire $firing on $trouble', ({ firing, trouble, own }) => {
    const input_series = Object.entries({ ...HEALTHY, ...trouble }).map(([series, values]) => ({ series, values }));
    const alert_rule_test = rules.map(({ alert, labels, annotations: { summary } }) => {
      const fired = { exp_labels: { ...labels, ...own }, exp_annotations: { summary: summary.replace(/{{.*?}}/, '') } };
      return { alertname: alert, eval_time: '30m', exp_alerts: alert === firing ? [fired] : [] };
    });
    const scenario = sandbox.path('scenario.json');
    writeFileSync(
      scenario,
      JSON.stringify({ rule_files: [FILE], tests: [{ interval: '1m', input_series, alert_rule_test }] }),
    );
    expect(execFileSync('promtool', ['test', 'rules', scenario], { encoding: 'utf8' })).toMatch('SUCCESS');
  });
});
