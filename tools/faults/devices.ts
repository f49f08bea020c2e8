import type { TargetState } from '@pawl/api';
import { request, type Client } from '@pawl/test-servers';
import type { Life } from './deployment.ts';
import { now, SLOT, type Poll } from './history.ts';

export interface Device {
  hardware: string;
  deviceid: string;
  /** One that installs takes whatever it is offered, by either edge. The others never name a version. */
  installs: boolean;
  installed?: string;
  update?: { version: string; bootsAt: number };
}

export function devicesOf(hardware: string, count: number): Device[] {
  return Array.from({ length: count }, (_, n) => ({ hardware, deviceid: `d${n}`, installs: n % 2 === 0 }));
}

/** An edge counts on an update taking 15 s, or its staleness limit if that is shorter. So `updateMs` is that limit. */
export async function poll(api: Client, { server }: Life, device: Device, updateMs: number): Promise<Poll> {
  if (device.update && now() > device.update.bootsAt)
    [device.installed, device.update] = [device.update.version, undefined];
  const { hardware, deviceid, installed } = device;
  const userAgent = installed === undefined ? 'test' : `${hardware}-${SLOT}/${installed}`;
  const headers = await api.signedHeaders(hardware, deviceid, SLOT, userAgent);
  const query = new URLSearchParams({ hardware, deviceid, slots: SLOT }).toString();
  const sentAt = now();
  const response = await request<Partial<TargetState> | undefined>(
    `${server.updaterUrl}/firmware/1.x/target_state?${query}`,
    { headers },
  ).catch(() => undefined);
  const offered = response?.body?.slots?.[0]?.version;
  // It may have installed something from the other edge meanwhile.
  if (device.installs && device.installed === installed && offered !== undefined && offered !== installed)
    device.update ??= { version: offered, bootsAt: now() + updateMs };
  return { sentAt, endedAt: now(), hardware, deviceid, installed, status: response?.status ?? 0, offered };
}
