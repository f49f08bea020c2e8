import { Controller } from '@nestjs/common';
import { routes, type DeliveryResult, type Routes, type Webhook } from '@pawl/api';
import { Checked, Route, type Call } from '@pawl/service-kit';
import { WebhookService } from './webhook.service.ts';

@Controller()
export class WebhookController {
  constructor(private readonly webhooks: WebhookService) {}

  @Route(routes.addWebhook)
  add(@Checked() call: Call<Routes['addWebhook']>): Promise<Webhook> {
    return this.webhooks.add(call);
  }

  @Route(routes.listWebhooks)
  list(): Promise<Webhook[]> {
    return this.webhooks.list();
  }

  @Route(routes.removeWebhook)
  remove(@Checked() call: Call<Routes['removeWebhook']>): Promise<void> {
    return this.webhooks.remove(call);
  }

  @Route(routes.testWebhook)
  test(@Checked() call: Call<Routes['testWebhook']>): Promise<DeliveryResult> {
    return this.webhooks.test(call);
  }
}
