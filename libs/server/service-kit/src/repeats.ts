import { Logger } from '@nestjs/common';
import { Problem, routes, secretsIn, type RouteSpec } from '@pawl/api';
import { KeyedCommand, KeyReused, KeysUnavailable, type EventLog, type KeyedRequest } from '@pawl/event-log';
import type { EventData } from '@pawl/events';
import type { DownloadLinks } from '@pawl/image-store';
import { describeError, quote } from '@pawl/text';

/** Better carried out twice than not at all. */
const STOPS: RouteSpec[] = [routes.pauseRollout, routes.declareHalt];

export interface Answer {
  value: unknown;
  isRepeat: boolean;
}

/** Gives the repeat of a command its first answer. Refusals and outages are not kept, so their key can be used again. */
export class Repeats {
  private readonly logger = new Logger('http');

  constructor(
    private readonly log: EventLog,
    private readonly links: DownloadLinks,
  ) {}

  async answer(route: RouteSpec, request: KeyedRequest, handle: () => Promise<unknown>): Promise<Answer> {
    try {
      return await this.answerOnce(route, new KeyedCommand(this.log, request), handle);
    } catch (error) {
      if (error instanceof KeyReused) throw reused(request.key);
      if (!(error instanceof KeysUnavailable)) throw error;
      if (!STOPS.includes(route)) throw error.cause;
      this.logger.warn(`Taking ${route.path} without its key. ${describeError(error)}`);
      return { value: await handle(), isRepeat: false };
    }
  }

  private async answerOnce(route: RouteSpec, command: KeyedCommand, handle: () => Promise<unknown>): Promise<Answer> {
    const first = await command.begin();
    if (first !== undefined) {
      const value: unknown = JSON.parse(first);
      const isFresh = secretsIn(route.response.json, value).some(({ kind }) => kind === 'fresh');
      return { value: isFresh ? await command.run(handle) : await this.withLinks(route, value), isRepeat: true };
    }

    const value = await command.run(handle);
    const storable = structuredClone(value);
    const secrets = secretsIn(route.response.json, storable);
    for (const { holder, field } of secrets) holder[field] = undefined;
    const text = JSON.stringify(storable);
    const kept = await command.end(text).catch((error: unknown) => {
      // The command has taken effect, so it must not fail now. A repeat will make its answer from the events.
      if (error instanceof KeysUnavailable && command.hasDecided) return text;
      throw error;
    });
    const { isRepeat } = command;
    if (!isRepeat || secrets.some(({ kind }) => kind === 'fresh')) return { value, isRepeat };
    return { value: await this.withLinks(route, JSON.parse(kept)), isRepeat };
  }

  private async withLinks(route: RouteSpec, value: unknown): Promise<unknown> {
    for (const { kind, holder, field } of secretsIn(route.response.json, value)) {
      if (kind !== 'link') continue;
      const firmware = await this.log.newestWith(['type', 'firmware.registered'], { upload_id: holder.id });
      holder[field] = await this.links.url((firmware?.data as EventData<'firmware.registered'>).image_key);
    }
    return value;
  }
}

function reused(key: string): Problem {
  return new Problem(
    'idempotency-key-reused',
    `You sent Idempotency-Key ${quote(key)} with another request in the last 24 hours. ` +
      'Nothing was changed. Use a new key for each command.',
  );
}
