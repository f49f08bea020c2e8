import { Module } from '@nestjs/common';
import { LogController } from './log.controller.ts';
import { LogService } from './log.service.ts';
import { RebuildService } from './rebuild.service.ts';

@Module({ controllers: [LogController], providers: [LogService, RebuildService] })
export class LogModule {}
