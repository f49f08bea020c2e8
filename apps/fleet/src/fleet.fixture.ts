import { TelemetryPublisher } from '@pawl/jetstream';
import { eventually } from '@pawl/test-servers';
import { useService } from '@pawl/test-servers/service';
import { fleet } from './index.ts';

/** The fleet service, and what the edge would tell it of devices. Each `given` returns once the service has stored it. */
export function useFleet() {
  const pawl = useService(fleet);
  let count = 0;

  const publish = (type, data) => new TelemetryPublisher(pawl.bus).publish(type, data);

  /** Telemetry is stored in order, so all that came before a poll of another hardware is there when that is. */
  async function caughtUp() {
    const marker = { hardware: 'markers', deviceid: String(++count) };
    await publish('devices.polled', { polls: [{ ...marker, at: Date.now(), slots: [] }], heard: [] });
    await eventually(async () => expect(await pawl.api.ok('GET fleet/devices', marker)).toHaveLength(1));
  }
  beforeAll(() => pawl.given({ type: 'hardware.created', data: { hardware: 'markers', attrs: {} } }));

  return Object.assign(pawl, {
    /** `slot` is what rootfs has `installed`, and the rollout that it is `offered` or `running`. */
    async givenPolls(deviceids, slot, at = Date.now(), stated = {}) {
      const { hardware } = pawl;
      const polls = deviceids.map((deviceid) => ({
        hardware,
        deviceid,
        at,
        ...stated,
        slots: [{ slot: 'rootfs', ...slot }],
      }));
      await publish('devices.polled', { polls, heard: [hardware] });
      await caughtUp();
    },

    async givenReport(deviceid, { reason, ...rest }) {
      const report = { seq: ++count, slot: 'rootfs', version: '2', failure: reason && { reason, detail: '' }, ...rest };
      await publish('devices.reported', {
        devices: [{ hardware: pawl.hardware, deviceid, instance: 'agent', reports: [report] }],
      });
      await caughtUp();
    },

    givenOnTesting: (...deviceids) =>
      pawl.given({ type: 'branch.devices_added', data: { hardware: pawl.hardware, branch: 'testing', deviceids } }),
  });
}
