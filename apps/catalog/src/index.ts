import { Module } from '@nestjs/common';
import { Projection } from '@pawl/event-log';
import { provideProjection, type StorageService } from '@pawl/service-kit';
import { CATALOG, CatalogConsumer } from './catalog.consumer.ts';
import { CatalogController } from './catalog.controller.ts';
import { catalogProjection } from './catalog.projection.ts';
import { CatalogRepository } from './catalog.repository.ts';
import { CatalogService } from './catalog.service.ts';
import { ManifestController } from './manifest.controller.ts';
import { ManifestService } from './manifest.service.ts';
import { PruneService } from './prune.service.ts';

@Module({
  controllers: [CatalogController, ManifestController, CatalogConsumer],
  providers: [provideProjection(catalogProjection), CatalogRepository, CatalogService, ManifestService, PruneService],
})
class CatalogModule {}

export const catalog: StorageService = {
  module: { module: CatalogModule },
  consumer: CATALOG,
  migrate: (log) => Projection.open(log, catalogProjection),
};
