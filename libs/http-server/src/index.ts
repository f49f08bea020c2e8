export { HealthController, Readiness } from './health.controller.ts';
export { closeHttpApp, createHttpApp } from './http-app.ts';
export { decodeJson, readBytes, streamBytes } from './body.ts';
