import { randomInt } from 'node:crypto';
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { createServer, request } from 'node:http';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { containerOf, selects } from './helm.fixture.ts';

/** Does what Kubernetes would with a rendered chart, as far as processes on loopback can. */
export class Cluster {
  pods = [];
  // Each pod gets a loopback address of its own, so that it listens on the very ports that the chart names.
  network = `127.${randomInt(1, 255)}.${randomInt(255)}`;
  count = 0;

  /** `objects` holds the data of the user's own Secrets and ConfigMaps, by name. */
  constructor(sandbox, image, chart, objects) {
    Object.assign(this, { sandbox, image, chart, objects });
  }

  start(workload, overrides = {}) {
    const container = containerOf(workload);
    const host = `${this.network}.${++this.count}`;
    const mounts = container.volumeMounts.map(({ name, mountPath }) => {
      const volume = workload.spec.template.spec.volumes.find((one) => one.name === name);
      return [mountPath, this.fill(volume, this.image.volume(`${host}-${name}`))];
    });
    const mounted = (text) =>
      mounts.reduce((path, [at, folder]) => (text.startsWith(at) ? folder + text.slice(at.length) : path), text);
    const env = container.env.map(({ name, value, valueFrom }) => [
      name,
      valueFrom ? this.read(valueFrom.secretKeyRef) : mounted(value),
    ]);
    const program = this.image.start(container.args, {
      ...Object.fromEntries(env),
      PAWL_HOST: host,
      TMPDIR: mounted('/tmp'),
      ...overrides,
    });
    const address = (port) => `http://${host}:${container.ports.find(({ name }) => name === port).containerPort}`;
    return { workload, container, program, address };
  }

  deploy() {
    this.pods = this.chart.all('Deployment').map((deployment) => this.start(deployment));
  }

  /** The address of a proxy that follows an Ingress: the longest prefix of whole path segments wins. */
  async expose(ingress) {
    const paths = ingress.spec.rules[0].http.paths.toSorted((a, b) => b.path.length - a.path.length);
    const proxy = createServer((incoming, response) => {
      const { url, method, headers } = incoming;
      const rule = paths.find(({ path }) => `${url.split('?')[0]}/`.startsWith(path.replace(/\/?$/, '/')));
      if (!rule) return response.writeHead(404).end('No rule');
      const outgoing = request(this.endpoint(rule.backend.service) + url, { method, headers, agent: false }, (answer) =>
        pipeline(answer, response.writeHead(answer.statusCode, answer.headers), () => {}),
      );
      incoming.pipe(outgoing).on('error', () => response.destroy());
    }).listen(0, '127.0.0.1');
    proxy.keepAliveTimeout = 0;
    await once(proxy, 'listening');
    this.sandbox.adopt({ stop: async () => proxy.close().closeAllConnections() });
    return `http://127.0.0.1:${proxy.address().port}`;
  }

  endpoint({ name, port }) {
    const { selector, ports } = this.chart.all('Service').find(({ metadata }) => metadata.name === name).spec;
    const pod = this.pods.find(({ workload }) => selects(selector, workload));
    return pod.address(ports.find((one) => one.name === port.name).targetPort);
  }

  read({ name, key }) {
    const value = this.objects[name]?.[key];
    if (value === undefined) throw new Error(`There is no ${key} in ${name}.`);
    return value;
  }

  fill({ configMap, secret }, folder) {
    const name = configMap?.name ?? secret?.secretName;
    for (const { key, path } of (configMap ?? secret)?.items ?? [])
      writeFileSync(join(folder, path), this.read({ name, key }));
    return folder;
  }
}
