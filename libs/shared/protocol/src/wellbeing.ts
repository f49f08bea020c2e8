/** How a device has fared since it accepted its firmware. Each poll says it anew, so nothing has to be kept for sending. */
export interface Wellbeing {
  /** The verdict of its health check. Absent if it has none, or is in trial. */
  healthy?: boolean;
  /** How often it has started without a shutdown before, over the life of its agent's state. It never falls. */
  crashes?: number;
}

export const HEALTH_TOKEN = 'pawl-health/';
export const CRASHES_TOKEN = 'pawl-crashes/';

export function wellbeingTokens({ healthy, crashes }: Wellbeing): string[] {
  return [
    ...(healthy === undefined ? [] : [HEALTH_TOKEN + (healthy ? 'ok' : 'bad')]),
    ...(crashes === undefined ? [] : [`${CRASHES_TOKEN}${crashes}`]),
  ];
}

/** From the values of those two tokens. */
export function wellbeingOf(health: string | undefined, crashes: string | undefined): Wellbeing {
  return {
    healthy: health === 'ok' || health === 'bad' ? health === 'ok' : undefined,
    crashes: /^\d{1,9}$/.test(crashes ?? '') ? Number(crashes) : undefined,
  };
}
