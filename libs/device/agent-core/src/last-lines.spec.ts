import { report, REPORT_LIMITS } from '@pawl/protocol';
import { Device, seeded } from './device.fixture.ts';
import { lastLines } from './last-lines.ts';
import { withReports } from './state/outbox.ts';
import { FRESH_STATE } from './state/state.ts';

it.each([
  [' \n\r\n', undefined],
  ['\x1b[1;31mfailed\x1b[0m\r\n\n\tat a\x07\n', 'failed\n at a\\u0007'],
  [`first\n${'line\n'.repeat(20)}`, 'line\n'.repeat(20).trim()],
  [`${'😀'.repeat(1000)}!`, `${'😀'.repeat(999)}!`],
])('cleans and cuts output %#', (output, expected) => {
  expect(lastLines(output)).toBe(expected);
});

it('makes any output fit a report', () => {
  const random = seeded(1);
  const pieces = ['\n', '\r', '\0', '\x1b[', '\x9b', '\ud83d', '\ude00', '\u202e', 'ö', 'x'.repeat(300)];
  for (let run = 0; run < 200; run++) {
    const output = lastLines(Array.from({ length: 100 }, () => pieces[Math.floor(random() * 10)]).join(''));
    expect(report.shape.failure.safeParse({ reason: 'A', detail: '', output }).error).toBeUndefined();
  }
});

it("sends the health check's output after the fallback, if the trial could not", async () => {
  const device = new Device();
  device.healthOutput = 'starting\n\x1b[31mno sensor\x1b[0m\n';
  device.server.offer('rootfs', '2', { healthy: false });
  await device.cycle();
  device.server.reportStatus = 503;
  await device.cycle();
  device.server.reportStatus = 204;
  await device.cycle();
  const failure = { reason: 'UNHEALTHY', detail: 'sick', output: 'starting\nno sensor' };
  expect(device.server.reports.slice(-2)).toMatchObject([
    { state: 'REJECTED', failure },
    { state: 'FAILED', failure },
  ]);
  const { last_update, bad } = await device.status();
  expect([last_update.failure, bad[0].output]).toEqual([failure, undefined]);
});

it("sends the installer's output", async () => {
  const device = Object.assign(new Device(), { writeError: 'exited with 1', writeOutput: '40% Copying\nI/O error\n' });
  device.server.offer('rootfs', '2');
  await device.cycle();
  expect(device.server.reports.at(-1).failure).toMatchObject({
    reason: 'INSTALL_FAILED',
    output: '40% Copying\nI/O error',
  });
});

it('keeps the newest output, and so little that the largest reports fit a request', () => {
  const [slot, version] = ['s'.repeat(64), '"'.repeat(128)];
  const failure = { reason: 'R'.repeat(32), detail: '語'.repeat(300), output: '語'.repeat(2000) };
  let state = { ...FRESH_STATE, transfers: { [slot]: { version, bytes: 2 ** 40 } } };
  for (let count = 0; count < 200; count++)
    state = { ...state, ...withReports(state, [{ slot, version, state: 'CANDIDATE', failure }]) };

  expect(state.outbox.filter(({ failure }) => failure.output).map(({ seq }) => seq)).toEqual([199, 200]);
  const body = JSON.stringify({ instance: 'i'.repeat(32), reports: state.outbox.slice(-REPORT_LIMITS.perRequest) });
  expect(Buffer.byteLength(body)).toBeLessThan(REPORT_LIMITS.bodyBytes);
});
