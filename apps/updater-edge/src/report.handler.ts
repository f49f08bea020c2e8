import type { IncomingMessage, ServerResponse } from 'node:http';
import { parseBody, parseQueryString, Problem } from '@pawl/api';
import { decodeJson, readBytes } from '@pawl/http-server';
import { REPORT_LIMITS, REPORT_PATH, reportBody } from '@pawl/reports';
import type { DeviceGate } from './device-gate.ts';
import { hasPath, noContent, refuse } from './plain-http.ts';
import { deviceIn } from './poll.ts';
import type { Replica } from './replica.ts';
import type { ReportBatcher } from './report-batcher.ts';
import { ReportQuota } from './report-quota.ts';

/** `POST /firmware/1.x/report`. */
export class ReportHandler {
  private readonly quota = new ReportQuota();

  constructor(
    private readonly replica: Replica,
    private readonly batcher: ReportBatcher,
    private readonly gate: DeviceGate,
  ) {}

  readonly intercept = (request: IncomingMessage, response: ServerResponse): boolean => {
    if (request.method !== 'POST' || !hasPath(request.url ?? '', REPORT_PATH)) return false;
    this.receive(request).then(
      () => noContent(response),
      (error: unknown) => {
        request.resume();
        refuse(response, error);
      },
    );
    return true;
  };

  /** Resolves only once JetStream has the reports, since the device then drops them. */
  private async receive(request: IncomingMessage): Promise<void> {
    const { hardware, deviceid } = deviceIn(parseQueryString(request.url ?? ''));
    const body = await readBytes(request, REPORT_LIMITS.bodyBytes);
    this.gate.admitReport({ hardware, deviceid, body }, request.headers);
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
    await this.batcher
      .store({ hardware, deviceid, instance, reports: placed }, body.length + 3 * deviceid.length)
      .catch(() => {
        throw new Problem('unavailable', "The report can't be stored now. Keep it, and try again.");
      });
  }
}
