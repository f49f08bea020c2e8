import { access } from '@pawl/access';
import { catalog } from '@pawl/catalog';
import { fleet } from '@pawl/fleet';
import { rolloutPlanner } from '@pawl/rollout-planner';
import type { Settings } from '@pawl/settings';
import type { StorageService } from '@pawl/storage-server';
import { upload } from '@pawl/upload';
import type { ServiceName } from './service-names.ts';
import { loginOptions } from './sign-in.ts';

export function storageServices(settings: Settings): Record<Exclude<ServiceName, 'updater-edge'>, StorageService> {
  return {
    upload: upload(settings.PAWL_UPLOAD_TTL),
    catalog,
    'rollout-planner': rolloutPlanner,
    access: access(loginOptions(settings)),
    fleet,
  };
}
