import { once } from 'node:events';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { Logger } from '@nestjs/common';
import { createDeviceApp, type DeviceHost } from '@pawl/edge-kit';
import { hawkbitDeviceApi } from '@pawl/hawkbit';
import { describeInstalled } from '@pawl/local-backends';
import { Metrics, serveMetrics } from '@pawl/runtime';
import { createStorageApp } from '@pawl/service-kit';
import {
  DataFolder,
  localUrl,
  readSettings,
  SERVICE_NAMES,
  type Addresses,
  type ServiceName,
  type Settings,
} from '@pawl/settings';
import { updaterEdge } from '@pawl/updater-edge';
import { Backends } from './backends/backends.ts';
import { openImages, publicUpdaterUrl } from './backends/images.ts';
import { loadFleetKeys } from './fleet-keys.ts';
import { startLogging } from './logging.ts';
import { requireFreePorts } from './ports.ts';
import { adminTokenOf, ticketsFor } from './sign-in.ts';
import { storageServices } from './storage-services.ts';
import { warningsAbout } from './warnings.ts';

/** This long after the drain, a clean-up is hanging on a server that is gone. Local servers end with the process anyway. */
const SHUTDOWN_LIMIT_MS = 20_000;

/** This code runs from the bundle in dist/cli. */
const CONSOLE_FOLDER = join(import.meta.dirname, '../console');

/** A process that has every service. */
export interface Running {
  settings: Settings;
  addresses: Addresses;
  adminToken(): string;
  /** What is added here ends before the services do. */
  cleanUp: AsyncDisposableStack;
}

export interface ServeOptions {
  logsJson: boolean;
  stopping: AbortSignal;
  /** Called once every service is ready, if this process has them all. */
  welcome: (running: Running) => Promise<void>;
}

/** Runs the named services until `stopping` aborts, and then ends the process. */
export async function serve(names: Set<ServiceName>, { logsJson, stopping, welcome }: ServeOptions): Promise<never> {
  const settings = readSettings(process.env);
  startLogging(logsJson, settings.PAWL_LOG_LEVEL);
  const logger = new Logger('pawl');
  for (const warning of warningsAbout(settings, process.env)) logger.warn(warning);

  const cleanUp = new AsyncDisposableStack();
  try {
    const running = await start(names, settings, cleanUp, stopping);
    if (hasEveryService(names)) await welcome(running);
    else logger.log(`Ready: ${[...names].join(', ')}.`);
    if (!stopping.aborted) await once(stopping, 'abort');
    // A load balancer needs a moment to hear that this one is leaving.
    await sleep(settings.PAWL_DRAIN_DELAY * 1000);
  } catch (error) {
    if (!stopping.aborted) throw error;
  } finally {
    await Promise.race([cleanUp.disposeAsync(), sleep(settings.PAWL_DRAIN_TIMEOUT * 1000 + SHUTDOWN_LIMIT_MS)]);
  }
  process.exit(0);
}

async function start(
  names: Set<ServiceName>,
  settings: Settings,
  cleanUp: AsyncDisposableStack,
  stopping: AbortSignal,
): Promise<Running> {
  const { PAWL_HOST: host, PAWL_STORAGE_PORT: storagePort, PAWL_UPDATER_PORT: updaterPort } = settings;
  const metricsPort = settings.PAWL_METRICS_PORT;
  const all = storageServices(settings);
  const services = [...names].flatMap((name) => (name === 'updater-edge' ? [] : [all[name]]));
  const answersDevices = names.has('updater-edge') || names.has('hawkbit');
  await requireFreePorts(settings, {
    PAWL_STORAGE_PORT: services.length > 0,
    PAWL_UPDATER_PORT: answersDevices,
    PAWL_METRICS_PORT: metricsPort !== undefined,
  });

  const folder = new DataFolder(settings.PAWL_DATA_DIR);
  const backends = new Backends(settings, folder, cleanUp);
  const log = services.length > 0 ? await backends.log() : undefined;
  const fleetKeys = await loadFleetKeys(settings, folder, log);
  const shared = {
    bus: await backends.bus(),
    ...(await openImages(settings, folder, fleetKeys, cleanUp)),
    metrics: new Metrics(),
    drain: { stopping, timeoutMs: settings.PAWL_DRAIN_TIMEOUT * 1000 },
    keepAliveMs: settings.PAWL_KEEP_ALIVE_TIMEOUT && settings.PAWL_KEEP_ALIVE_TIMEOUT * 1000,
  };
  new Logger('pawl').log(`Using ${[describeNode(), ...backends.programs].join(', ')}.`);
  if (metricsPort) cleanUp.defer(await serveMetrics(shared.metrics, metricsPort, host));

  // They drain side by side, so that a slow download keeps neither the other port open nor its requests waiting.
  const apps: { close(): Promise<void> }[] = [];
  cleanUp.defer(async () => {
    await Promise.all(apps.map((app) => app.close()));
  });

  if (log) {
    const tickets = ticketsFor(settings, folder, log);
    const storage = await createStorageApp(services, {
      ...shared,
      log,
      tickets,
      fleetKeys,
      consoleFolder: CONSOLE_FOLDER,
    });
    apps.push(storage);
    await storage.listen(storagePort, host);
  }

  const addresses = { storage_url: localUrl(host, storagePort), updater_url: localUrl(host, updaterPort) };
  if (hasEveryService(names) && folder.isClaimed) folder.saveAddresses(addresses);

  if (answersDevices) {
    const options = {
      ...shared,
      fleetKeys,
      updaterUrl: publicUpdaterUrl(settings),
      linkLifetimeSeconds: settings.PAWL_DOWNLOAD_TTL,
      checksSignatures: settings.PAWL_DEVICE_AUTH === 'on',
      pollSeconds: settings.PAWL_HAWKBIT_POLL_INTERVAL,
      maxStalenessSeconds: settings.PAWL_EDGE_MAX_STALENESS,
      maxConnections: settings.PAWL_EDGE_MAX_CONNECTIONS,
    };
    const apis = [];
    if (names.has('updater-edge')) apis.push((port: DeviceHost) => updaterEdge(port, options));
    if (log && names.has('hawkbit')) apis.push((port: DeviceHost) => hawkbitDeviceApi(port, { ...options, log }));
    const devices = await createDeviceApp(apis, options);
    apps.push(devices);
    await devices.listen(updaterPort, host);
    while (!devices.isReady()) await sleep(20, undefined, { signal: stopping });
  }

  return { settings, addresses, adminToken: () => adminTokenOf(settings, folder), cleanUp };
}

function describeNode(): string {
  const isFallback = /\/node_modules\/node-[^/]+\/bin\/node$/.test(process.execPath);
  return describeInstalled({ name: 'node', version: process.versions.node, path: process.execPath, isFallback });
}

function hasEveryService(names: Set<ServiceName>): boolean {
  // A command line from before there were these two still names them all.
  return SERVICE_NAMES.every((name) => name === 'webhooks' || name === 'hawkbit' || names.has(name));
}
