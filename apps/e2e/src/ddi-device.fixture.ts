import { eventually, request } from '@pawl/test-servers';

/** A scripted hawkBit client. */
export class DdiDevice {
  constructor(
    readonly server,
    readonly tenant,
    readonly id,
    readonly authorization,
  ) {
    this.root = `${server.updaterUrl}/${tenant}/controller/v1/${encodeURIComponent(id)}`;
  }

  /** The same device, reaching another replica. */
  at(server) {
    return new DdiDevice(server, this.tenant, this.id, this.authorization);
  }

  send(method, path, json, headers = {}) {
    const body = typeof json === 'string' ? json : JSON.stringify(json);
    return request(path.startsWith('http') ? path : `${this.root}${path}`, {
      method,
      body,
      headers: { authorization: this.authorization, ...headers },
    });
  }

  async ok(method, path, json, headers) {
    const { status, body, bytes } = await this.send(method, path, json, headers);
    if (status !== 200) throw new Error(`${method} ${path} answered ${status}: ${bytes}`);
    return body;
  }

  async links() {
    return (await this.ok('GET', ''))._links;
  }

  state(data, mode) {
    return this.ok('PUT', '/configData', { mode, data });
  }

  /** What it is told to install now, if anything. */
  async offer() {
    const { deploymentBase } = await this.links();
    if (!deploymentBase) return undefined;
    const { id, deployment } = await this.ok('GET', deploymentBase.href);
    const [{ version, part, artifacts }] = deployment.chunks;
    return { id, version, part, artifact: artifacts[0], url: artifacts[0]._links.download.href };
  }

  offered(version) {
    return eventually(async () => {
      const offer = await this.offer();
      expect(offer?.version).toBe(version);
      return offer;
    });
  }

  canceled(id) {
    return eventually(async () => expect((await this.links()).cancelAction?.href).toMatch(`/cancelAction/${id}`));
  }

  say(id, execution, finished = 'none', { on = 'deploymentBase', details = [], progress, headers } = {}) {
    const status = { execution, result: { finished, progress }, details };
    return this.ok('POST', `/${on}/${id}/feedback`, { id: Number(id), status }, headers);
  }

  acknowledge(id) {
    return this.say(id, 'closed', 'success', { on: 'cancelAction' });
  }
}

/** Waits until the services on a server's Updater port have heard the whole log. It needs PAWL_METRICS_PORT. */
export async function caughtUp(api, server = api.server) {
  const { position } = await api.ok('GET log/head');
  await eventually(async () => expect(await metric(server, 'pawl_edge_position')).toBeGreaterThanOrEqual(position));
}

export async function metric(server, name) {
  const { bytes } = await request(`http://127.0.0.1:${server.env.PAWL_METRICS_PORT}/metrics`);
  return Number(
    String(bytes)
      .split('\n')
      .find((line) => line.startsWith(`${name} `))
      ?.slice(name.length),
  );
}
