import { access } from '@pawl/access';
import { catalog } from '@pawl/catalog';
import { fleet, withRetention } from '@pawl/fleet';
import { hawkbit } from '@pawl/hawkbit';
import { rolloutPlanner } from '@pawl/rollout-planner';
import type { StorageService } from '@pawl/service-kit';
import type { ServiceName, Settings } from '@pawl/settings';
import { upload } from '@pawl/upload';
import { webhooks } from '@pawl/webhooks';
import { loginOptions } from './sign-in.ts';

export function storageServices(settings: Settings): Record<Exclude<ServiceName, 'updater-edge'>, StorageService> {
  return {
    upload: upload(settings.PAWL_UPLOAD_TTL),
    catalog,
    'rollout-planner': rolloutPlanner,
    access: access(loginOptions(settings)),
    fleet: withRetention(fleet, settings.PAWL_FLEET_RETENTION_DAYS),
    webhooks: webhooks({ allowedRanges: settings.PAWL_WEBHOOK_ALLOW, consoleUrl: settings.PAWL_STORAGE_URL }),
    hawkbit,
  };
}
