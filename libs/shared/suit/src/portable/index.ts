// What is in this folder runs in a browser too, so it uses nothing of Node's.
export { vendorFault } from './firmware-manifest.ts';
export { importWebKey, type WebKey } from './web-key.ts';
