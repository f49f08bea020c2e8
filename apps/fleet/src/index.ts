import { Module } from '@nestjs/common';
import type { StorageService } from '@pawl/storage-server';
import { LogModule } from './log/log.module.ts';

@Module({ imports: [LogModule] })
class FleetModule {}

export const fleet: StorageService = { module: { module: FleetModule } };
