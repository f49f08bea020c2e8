import { Module } from '@nestjs/common';
import type { StorageService } from '@pawl/storage-server';
import { DeviceKeyController } from './device-key.controller.ts';

@Module({ controllers: [DeviceKeyController] })
class AccessModule {}

export const access: StorageService = { module: { module: AccessModule } };
