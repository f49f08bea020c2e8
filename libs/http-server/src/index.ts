export { HealthController, Readiness } from './health.controller.ts';
export { closeHttpApp, createHttpApp } from './http-app.ts';
