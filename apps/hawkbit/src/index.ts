export { hawkbitDeviceApi } from './ddi/device-api.ts';
export { hawkbit } from './management/hawkbit.module.ts';
