import { Module } from '@nestjs/common';
import { EventLog } from '@pawl/event-log';
import type { StorageService } from '@pawl/service-kit';
import { Courier } from './delivery/courier.ts';
import { Dispatcher } from './delivery/dispatcher.ts';
import { Sender } from './delivery/sender.ts';
import { EndpointRepository } from './endpoint.repository.ts';
import { WebhookOptions } from './webhook-options.ts';
import { WebhookController } from './webhook.controller.ts';
import { openWebhookDatabase } from './webhook.schema.ts';
import { WebhookService } from './webhook.service.ts';

@Module({
  controllers: [WebhookController],
  providers: [
    {
      provide: EndpointRepository,
      inject: [EventLog],
      useFactory: async (log: EventLog) => new EndpointRepository(await openWebhookDatabase(log)),
    },
    WebhookService,
    Sender,
    Courier,
    Dispatcher,
  ],
})
class WebhooksModule {}

export function webhooks(options: WebhookOptions): StorageService {
  return {
    module: { module: WebhooksModule, providers: [{ provide: WebhookOptions, useValue: options }] },
    migrate: openWebhookDatabase,
  };
}
