import type { Network } from '@pawl/agent-core';
import { INSTALLED_HEADER, SIGNATURE_HEADER, signPoll, type Poll } from '@pawl/protocol';

/**
 * The edge records a poll that repeats the one before only every five minutes. A real device waits longer than that,
 * but a virtual one would seem to have fallen silent. So each of its polls gets a token that no other has.
 */
export function withNumberedPolls(network: Network, deviceKey: string): Network {
  let count = 0;
  return {
    post: (...request) => network.post(...request),
    get(url, headers) {
      const stated = headers[INSTALLED_HEADER];
      if (stated === undefined) return network.get(url, headers);
      const userAgent = `${stated} pawl-simulator/${++count}`;
      const poll = { ...Object.fromEntries(new URL(url).searchParams), userAgent } as Poll;
      const signature = signPoll(deviceKey, poll);
      return network.get(url, {
        ...headers,
        'user-agent': userAgent,
        [INSTALLED_HEADER]: userAgent,
        [SIGNATURE_HEADER]: signature,
      });
    },
  };
}
