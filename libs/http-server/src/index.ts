export { decodeJson, readBytes, streamBytes } from './body.ts';
export { closeHttpApp } from './draining.ts';
export { HealthController, Readiness } from './health.controller.ts';
export { createHttpApp, KEEP_ALIVE_MS, type Hosting } from './http-app.ts';
