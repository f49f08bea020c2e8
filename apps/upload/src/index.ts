import { Module } from '@nestjs/common';
import { Projection } from '@pawl/event-log';
import { provideProjection, type StorageService } from '@pawl/service-kit';
import { Assembler } from './assembler.ts';
import { FinishService } from './finish.service.ts';
import { InPlaceService } from './in-place.service.ts';
import { Sweeper, UPLOAD_TTL_MS } from './sweeper.ts';
import { UPLOAD, UploadConsumer } from './upload.consumer.ts';
import { UploadController } from './upload.controller.ts';
import { uploadProjection } from './upload.projection.ts';
import { UploadRepository } from './upload.repository.ts';
import { UploadService } from './upload.service.ts';

@Module({
  controllers: [UploadController, UploadConsumer],
  providers: [
    provideProjection(uploadProjection),
    UploadRepository,
    UploadService,
    InPlaceService,
    FinishService,
    Assembler,
    Sweeper,
  ],
})
class UploadModule {}

/** `ttlSeconds` is how long an upload may go without a new part. */
export function upload(ttlSeconds: number): StorageService {
  const providers = [{ provide: UPLOAD_TTL_MS, useValue: ttlSeconds * 1000 }];
  return {
    module: { module: UploadModule, providers },
    consumer: UPLOAD,
    migrate: (log) => Projection.open(log, uploadProjection),
  };
}
