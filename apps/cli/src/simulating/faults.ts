import { describeRate } from '@pawl/rules';
import type { FirmwareFaults } from '@pawl/simulator';

export const LATE_FAULTS = { silent: 'fall silent', unhealthy: 'fail their health check', crashed: 'keep rebooting' };

/** Completes a sentence that begins with the rollout, after one about the fleet. */
export function describeFaults(faults: FirmwareFaults): string {
  const { failRate, brickRate, unhealthyRate, lateRate, lateFault = 'silent', faultOnly } = faults;
  const whom = faultOnly ? `those with ${faultOnly}` : 'them';
  const unhealthy = unhealthyRate ? `, fails its health check on ${describeRate(unhealthyRate)}` : '';
  const late = lateRate ? ` After accepting it, ${describeRate(lateRate)} ${LATE_FAULTS[lateFault]}.` : '';
  return `fails to boot on ${describeRate(failRate)} of ${whom}${unhealthy}, and bricks ${describeRate(brickRate)}.${late}`;
}
