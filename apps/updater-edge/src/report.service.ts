import type { IncomingMessage } from 'node:http';
import { parseBody, parseQueryString, Problem } from '@pawl/api';
import type { FleetKey } from '@pawl/device-signature';
import { decodeJson, readBytes } from '@pawl/http-server';
import type { TelemetryPublisher } from '@pawl/jetstream';
import { REPORT_LIMITS, reportBody } from '@pawl/reports';
import { deviceIn } from './poll.ts';
import type { Replica } from './replica.ts';
import { ReportQuota } from './report-quota.ts';
import { requireSignedReport } from './signatures.ts';

export class ReportService {
  private readonly quota = new ReportQuota();

  /** Without a fleet key, signatures aren't checked. */
  constructor(
    private readonly replica: Replica,
    private readonly telemetry: TelemetryPublisher,
    private readonly fleetKey: FleetKey | undefined,
  ) {}

  /** Resolves only once JetStream has the reports, since the device then drops them. */
  async receive(request: IncomingMessage): Promise<void> {
    const { hardware, deviceid } = deviceIn(parseQueryString(request.url ?? ''));
    const body = await readBytes(request, REPORT_LIMITS.bodyBytes);
    if (this.fleetKey) requireSignedReport(this.fleetKey, { hardware, deviceid, body }, request.headers);
    const { instance, reports } = parseBody(reportBody, decodeJson(body));

    // A stale edge may not know the rollout that a report is about.
    if (this.replica.standing() !== 'current')
      throw new Problem('unavailable', 'The edge is behind the log. Try again.');
    const { targets } = this.replica;
    if (!targets.knows(hardware)) throw new Problem('unknown-hardware', `There is no hardware ${hardware}.`);
    if (!this.quota.take(`${hardware}/${deviceid}`, performance.now())) {
      throw new Problem(
        'too-many-reports',
        `A device may send ${REPORT_LIMITS.requestsPerMinute} requests a minute. Send more reports in each.`,
      );
    }

    const placed = reports.map((report) => ({
      ...report,
      rollout_id: targets.rolloutOf(hardware, deviceid, report.slot, report.version),
    }));
    await this.telemetry.publish('device.reported', { hardware, deviceid, instance, reports: placed }).catch(() => {
      throw new Problem('unavailable', "The report can't be stored now. Keep it, and try again.");
    });
  }
}
