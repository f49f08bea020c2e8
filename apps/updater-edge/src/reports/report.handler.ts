import type { IncomingMessage, ServerResponse } from 'node:http';
import { parseBody, parseQueryString, Problem } from '@pawl/api';
import { Answer, hasPath, NO_CONTENT, OVERLOADED, type Backlog, type Replica } from '@pawl/edge-kit';
import { REPORT_LIMITS, REPORT_PATH, reportBody, SIGNATURE_HEADER } from '@pawl/protocol';
import { decodeJson, readBytes, type Metrics } from '@pawl/runtime';
import type { DeviceGate } from '../device-gate.ts';
import { deviceIn } from '../polls/poll.ts';
import type { ReportBatcher } from './report-batcher.ts';
import { ReportQuota } from './report-quota.ts';

/** Bodies that are still coming, each of up to 64 KiB. Past this, the slowest makes way. */
const MAX_ARRIVING = 1000;

/** `POST /firmware/1.x/report`. */
export class ReportHandler {
  private readonly quota = new ReportQuota();
  private readonly arriving = new Set<IncomingMessage>();
  private readonly counts: Record<'stored' | 'refused' | 'unavailable' | 'shed', number>;

  constructor(
    private readonly replica: Replica,
    private readonly batcher: ReportBatcher,
    private readonly gate: DeviceGate,
    private readonly backlog: Backlog,
    metrics: Metrics,
  ) {
    this.counts = metrics.counts('pawl_reports_total', 'Requests to the report route', [
      'stored',
      'refused',
      'unavailable',
      'shed',
    ]);
  }

  readonly intercept = (request: IncomingMessage, response: ServerResponse): boolean => {
    if (request.method !== 'POST' || !hasPath(request.url ?? '', REPORT_PATH)) return false;
    void this.answer(request).then((answer) => {
      request.resume();
      answer.send(response);
    });
    return true;
  };

  private async answer(request: IncomingMessage): Promise<Answer> {
    if (!this.backlog.admits()) {
      this.counts.shed++;
      return OVERLOADED;
    }
    try {
      await this.receive(request);
      this.counts.stored++;
      return NO_CONTENT;
    } catch (error) {
      const answer = Answer.refusal(error);
      this.counts[answer.status < 500 ? 'refused' : 'unavailable']++;
      return answer;
    }
  }

  private readBody(request: IncomingMessage): Promise<Buffer> {
    const [slowest] = this.arriving.add(request);
    if (slowest && this.arriving.size > MAX_ARRIVING && this.arriving.delete(slowest)) slowest.socket.destroy();
    return readBytes(request, REPORT_LIMITS.bodyBytes).finally(() => this.arriving.delete(request));
  }

  /** Resolves only once JetStream has the reports, since the device then drops them. */
  private async receive(request: IncomingMessage): Promise<void> {
    const { hardware, deviceid } = deviceIn(parseQueryString(request.url ?? ''));
    const body = await this.readBody(request);
    this.gate.admitReport({ hardware, deviceid, body }, request.headers[SIGNATURE_HEADER] as string | undefined);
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
