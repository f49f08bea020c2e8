export { AdminToken } from './admin-token.ts';
export { given } from './filters.ts';
export { requireKnown } from './known-names.ts';
export { Checked, Route, type Call } from './route.decorator.ts';
export { BUS, createStorageApp, provideProjection, type StorageService } from './storage-app.ts';
export { positionAt } from './moments.ts';
