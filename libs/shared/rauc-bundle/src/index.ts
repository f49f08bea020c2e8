export { readBundle, type Bundle } from './bundle.ts';
export type { ByteSource } from './bytes.ts';
export { BundleError } from './errors.ts';
export { bundleFault } from './fault.ts';
