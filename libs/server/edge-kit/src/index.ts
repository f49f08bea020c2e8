export { Answer, hasPath, NO_CONTENT } from './answer.ts';
export { Backlog, OVERLOADED } from './backlog.ts';
export { createDeviceApp, type DeviceApi, type DeviceApp, type DeviceHost, type DeviceOptions } from './device-app.ts';
export { openDownload, type Download } from './download.ts';
export { KeyLifetimes } from './key-lifetimes.ts';
export { PollQueue } from './poll-queue.ts';
export { RecentPolls } from './recent-polls.ts';
export { Replica } from './replica.ts';
