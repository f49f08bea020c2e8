import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSettings, SERVICE_NAMES, SETTING_NAMES } from '@pawl/settings';
import { describeWith, REPOSITORY } from '@pawl/test-servers';
import { CHART, componentOf, containerOf, helm, render, selects, validate } from './helm.fixture.ts';

const peer = (name) => [{ namespaceSelector: { matchLabels: { 'kubernetes.io/metadata.name': name } } }];

const GATEWAYS = {
  public: { enabled: true, parentRefs: [{ name: 'outside', namespace: 'gateways', sectionName: 'https' }] },
  internal: { enabled: true, parentRefs: [{ name: 'inside' }], annotations: { team: 'devices' } },
};

const IDENTITY = {
  defaults: {
    serviceAccount: { create: true, annotations: { 'eks.amazonaws.com/role-arn': 'writer' }, mountToken: true },
    extraVolumes: [{ name: 'nats', secret: { secretName: 'nats-creds' } }],
    extraVolumeMounts: [{ name: 'nats', mountPath: '/etc/pawl/nats', readOnly: true }],
  },
  services: { 'updater-edge': { serviceAccount: { name: 'reader', mountToken: false } } },
  networkPolicy: { egress: { identity: [{ ports: [{ port: 8444 }] }] } },
};

const HAWKBIT = { enabled: true, tenants: ['DEFAULT', 'acme'] };
const DEFAULT_SERVICES = SERVICE_NAMES.filter((name) => name !== 'hawkbit');

const EVERYTHING = {
  hawkbit: HAWKBIT,
  image: { tag: '1.2.3', pullSecrets: ['pull'] },
  secrets: { databaseUrl: { name: 'postgres-app', key: 'uri' }, oidcClientSecret: { key: 'oidc' } },
  privateCa: { secret: 'ca' },
  settings: { PAWL_UPLOAD_TTL: 31_536_000, PAWL_OIDC_ISSUER: 'https://id.example.com', PAWL_OIDC_CLIENT_ID: 'pawl' },
  defaults: {
    podAnnotations: { team: 'devices' },
    podLabels: { team: 'devices' },
    priorityClassName: 'high',
    nodeSelector: { pool: 'a' },
    tolerations: [{ key: 'pool', operator: 'Exists' }],
    extraEnv: [{ name: 'TZ', value: 'UTC' }],
  },
  services: { fleet: { replicas: 0, maxUnavailable: '50%', nodeSelector: { pool: 'b' } } },
  autoscaling: { enabled: false },
  metrics: { podMonitor: { enabled: true, labels: { release: 'prometheus' } }, prometheusRule: { enabled: true } },
  networkPolicy: {
    from: { public: peer('outside'), internal: peer('inside'), metrics: peer('monitoring') },
    egress: { oidc: [{ ports: [{ port: 8443 }] }], webhooks: [{ ports: [{ port: 8445 }] }] },
  },
};

const envOf = (workload) =>
  Object.fromEntries(containerOf(workload).env.map(({ name, value, valueFrom }) => [name, value ?? valueFrom]));
const secretsOf = (workload) => containerOf(workload).env.flatMap(({ name, valueFrom }) => (valueFrom ? [name] : []));

describeWith(['helm'], 'the chart', () => {
  let plain, full;
  beforeAll(async () => {
    // The longest release name that Helm takes.
    [plain, full] = await Promise.all([render(), render(EVERYTHING, 'r'.repeat(53))]);
  });

  it('passes the strict lint', async () => {
    for (const values of [{}, EVERYTHING, { ...IDENTITY, gateway: GATEWAYS }])
      expect(await helm(['lint', '--strict'], values)).toMatch(/ 0 chart.* failed/);
  });

  it("has the product's version", () => {
    const { version } = JSON.parse(readFileSync(join(REPOSITORY, 'package.json'), 'utf8'));
    expect(containerOf(plain.one('Job', 'migrate')).image).toBe(`registry.example.com/pawl:${version}`);
  });

  it.each([
    ['readOnlyRootFilesystem', 'readOnlyRootFileSystem', /readOnlyRootFileSystem is not a field/],
    ['periodSeconds: 5', 'periodSeconds: five', /periodSeconds must be integer/],
  ])('is checked by a validator that notices %s as %s', async (right, wrong, error) => {
    const yaml = await helm(['template', '--show-only', 'templates/deployments.yaml']);
    await expect(validate(yaml.replace(right, wrong))).rejects.toThrow(error);
  });

  it.each([
    [{ autoscalling: {} }, /autoscalling/],
    [{ services: { edge: {} } }, /'edge' not allowed/],
    [{ services: { fleet: { resources: { limits: { memroy: '1Gi' } } } } }, /memroy/],
    [{ settings: { PAWL_DOWNLOAD_TLL: 60 } }, /PAWL_DOWNLOAD_TLL/],
    [{ settings: { PAWL_ADMIN_TOKEN: 'in-plain-sight' } }, /PAWL_ADMIN_TOKEN/],
    [{ services: { fleet: { databaseConnections: 0 } } }, /databaseConnections/],
    [{ hawkbit: { enabled: true } }, /hawkbit\/tenants/],
    [{ hawkbit: { tenants: ['a/b'] } }, /hawkbit\/tenants/],
    [{ hawkbit: { tenants: ['v2'] } }, /hawkbit\/tenants/],
    [{ secrets: { name: '' } }, /secrets\/name/],
    [{ secrets: { fleetKey: null } }, /fleetKey/],
    [{ privateCa: { secret: 'a', configMap: 'b' } }, /privateCa/],
    [{ ingress: { internal: { className: '' } } }, /internal\/className/],
    [{ ingress: { internal: { host: 'ota.example.com' } } }, /must differ/],
    [{ gateway: { public: { enabled: true } } }, /public\/parentRefs/],
    [{ gateway: { internal: { timeout: '3600' } } }, /internal\/timeout/],
    [{ defaults: { serviceAccount: { annotations: { role: 'writer' } } } }, /need serviceAccount.create/],
    [{ networkPolicy: { from: { internal: [] } } }, /from\/internal/],
    [{ autoscaling: { minReplicas: 11 } }, /minReplicas is above/],
  ])('refuses %j', (values, error) => expect(helm(['template'], values)).rejects.toThrow(error));

  it('sets or takes every setting of a server', () => {
    const schema = JSON.parse(readFileSync(join(CHART, 'values.schema.json'), 'utf8'));
    const ofCli = ['PAWL_URL', 'PAWL_TOKEN', 'PAWL_SSH_KEY'];
    const fixed = ['PAWL_DATA_DIR', 'PAWL_STORAGE_PORT', 'PAWL_UPDATER_PORT'];
    const set = Object.keys(envOf(full.one('Deployment', 'access'))).filter((name) => name.startsWith('PAWL_'));
    const known = new Set([...ofCli, ...fixed, ...set, ...Object.keys(schema.properties.settings.properties)]);
    expect([...known].sort()).toEqual(SETTING_NAMES.toSorted());
  });

  it('gives settings in a form that Pawl reads', () => {
    const env = Object.entries(envOf(full.one('Deployment', 'upload'))).filter(([, value]) => !value.secretKeyRef);
    expect(readSettings(Object.fromEntries(env))).toMatchObject({
      PAWL_UPLOAD_TTL: 31_536_000,
      PAWL_NATS_REPLICAS: 3,
      PAWL_STORAGE_URL: 'https://pawl.corp.example.com',
      PAWL_UPDATER_URL: 'https://ota.example.com',
    });
  });

  it('gives each service a Deployment, and a Service, a budget and a policy that select it alone', () => {
    for (const [{ all, one, resources }, names] of [
      [plain, DEFAULT_SERVICES],
      [full, SERVICE_NAMES],
    ]) {
      const workloads = [...all('Deployment'), ...all('Job')];
      expect(all('Deployment').map(componentOf).sort()).toEqual(names.toSorted());
      for (const name of names) {
        const selectors = [
          one('Deployment', name).spec.selector.matchLabels,
          one('Service', name).spec.selector,
          one('PodDisruptionBudget', name).spec.selector.matchLabels,
          one('NetworkPolicy', name).spec.podSelector.matchLabels,
        ];
        for (const labels of selectors)
          expect(workloads.filter((workload) => selects(labels, workload)).map(componentOf)).toEqual([name]);
      }
      expect(resources.filter(({ metadata }) => metadata.name.length > 63)).toEqual([]);
    }
  });

  it('needs at most 40 Postgres connections, even in an upgrade', () => {
    const limitOf = (workload) =>
      secretsOf(workload).includes('PAWL_DATABASE_URL')
        ? readSettings({ PAWL_DATABASE_CONNECTIONS: envOf(workload).PAWL_DATABASE_CONNECTIONS })
            .PAWL_DATABASE_CONNECTIONS
        : 0;
    // A draining pod doesn't count towards maxSurge, so every old pod may still be there when the last new one is up.
    const ofServices = plain.all('Deployment').map((one) => 2 * (one.spec.replicas ?? 0) * limitOf(one));
    // The job migrates on a connection beside its pool.
    const ofJob = limitOf(plain.one('Job', 'migrate')) + 1;
    expect(ofServices.reduce((sum, count) => sum + count, ofJob)).toBe(38);
    expect(limitOf(plain.one('Deployment', 'updater-edge'))).toBe(0);
  });

  it('locks every pod down', () => {
    for (const workload of [...plain.all('Deployment'), ...plain.all('Job')]) {
      expect(workload.spec.template.spec).toMatchObject({
        automountServiceAccountToken: false,
        enableServiceLinks: false,
        securityContext: { runAsNonRoot: true, seccompProfile: { type: 'RuntimeDefault' } },
      });
      expect(containerOf(workload)).toMatchObject({
        securityContext: {
          readOnlyRootFilesystem: true,
          allowPrivilegeEscalation: false,
          capabilities: { drop: ['ALL'] },
        },
        resources: { requests: { cpu: expect.any(String) }, limits: { memory: expect.any(String) } },
        volumeMounts: [{ mountPath: '/tmp' }],
      });
    }
  });

  it('gives the edge and the job only the secrets that they use', () => {
    expect(secretsOf(full.one('Deployment', 'updater-edge'))).toEqual([
      'PAWL_FLEET_KEY',
      'PAWL_NATS_URL',
      'PAWL_S3_URL',
    ]);
    expect(secretsOf(full.one('Job', 'migrate'))).toEqual(['PAWL_DATABASE_URL']);
    expect(envOf(full.one('Deployment', 'access'))).toMatchObject({
      PAWL_DATABASE_URL: { secretKeyRef: { name: 'postgres-app', key: 'uri' } },
      PAWL_OIDC_CLIENT_SECRET: { secretKeyRef: { name: 'pawl', key: 'oidc' } },
    });
  });

  it('lets each pod reach only what it needs, and be reached by its own Ingress', () => {
    const ports = (chart, name) => chart.one('NetworkPolicy', name).spec.egress.map((rule) => rule.ports[0].port);
    expect(ports(full, 'updater-edge')).toEqual([53, 4222]);
    expect(ports(full, 'migrate')).toEqual([53, 5432]);
    expect(ports(full, 'catalog')).toEqual([53, 4222, 5432, 443, 8443]);
    expect(ports(full, 'webhooks')).toEqual([53, 4222, 5432, 443, 8443, 8445]);
    expect(ports(plain, 'catalog')).toEqual([53, 4222, 5432, 443]);
    expect(full.one('NetworkPolicy', 'hawkbit').spec.ingress).toEqual([
      { ports: [{ port: 7401 }], from: peer('outside') },
      { ports: [{ port: 7400 }], from: peer('inside') },
      { ports: [{ port: 9464 }], from: peer('monitoring') },
    ]);
    for (const name of DEFAULT_SERVICES) {
      const [http, metrics] = containerOf(full.one('Deployment', name)).ports;
      expect(full.one('NetworkPolicy', name).spec.ingress).toEqual([
        { ports: [{ port: http.containerPort }], from: peer(name === 'updater-edge' ? 'outside' : 'inside') },
        { ports: [{ port: metrics.containerPort }], from: peer('monitoring') },
      ]);
    }
  });

  it('shows the internet only the Updater API', () => {
    expect(plain.one('Ingress', 'public').spec.rules).toMatchObject([
      { http: { paths: [{ path: '/firmware/1.x/', backend: { service: { name: 'pawl-updater-edge' } } }] } },
    ]);
  });

  it("leads each tenant's devices to hawkbit's one port, and people to its other", async () => {
    const { one } = await render({ hawkbit: HAWKBIT, gateway: GATEWAYS });
    const { ports } = one('Service', 'hawkbit').spec;
    for (const [side, port, paths] of [
      ['public', 7401, ['/acme/controller/v1/', '/DEFAULT/controller/v1/']],
      ['internal', 7400, ['/v2/hawkbit/']],
    ]) {
      const ofIngress = one('Ingress', side)
        .spec.rules[0].http.paths.filter(({ backend }) => backend.service.name === 'pawl-hawkbit')
        .map(({ path, backend }) => [path, ports.find(({ name }) => name === backend.service.port.name).port]);
      const ofRoute = one('HTTPRoute', side)
        .spec.rules.filter(({ backendRefs }) => backendRefs[0].name === 'pawl-hawkbit')
        .map(({ matches, backendRefs }) => [matches[0].path.value, backendRefs[0].port]);
      const expected = paths.map((path) => [path, port]);
      expect([ofIngress, ofRoute]).toEqual([expected, expected]);
    }
  });

  describe('with Gateway API', () => {
    const { from } = EVERYTHING.networkPolicy;
    let routed;
    beforeAll(async () => {
      const off = { enabled: false, className: '' };
      routed = await render({ ingress: { public: off, internal: off }, gateway: GATEWAYS, networkPolicy: { from } });
    });

    it.each(['public', 'internal'])('routes the %s host just as its Ingress would', (side) => {
      const [{ host, http }] = plain.one('Ingress', side).spec.rules;
      const portOf = (name) => routed.all('Service').find(({ metadata }) => metadata.name === name).spec.ports[0].port;
      expect(routed.one('HTTPRoute', side).spec).toMatchObject({
        parentRefs: GATEWAYS[side].parentRefs,
        hostnames: [host],
        rules: http.paths.map(({ path, backend: { service } }) => ({
          matches: [{ path: { type: 'PathPrefix', value: path } }],
          backendRefs: [{ name: service.name, port: portOf(service.name) }],
        })),
      });
      expect([routed.all('Ingress'), plain.all('HTTPRoute')]).toEqual([[], []]);
    });

    it("gives the Storage API an hour, and leaves polls to the Gateway's own limit", () => {
      const timeouts = (side) =>
        new Set(routed.one('HTTPRoute', side).spec.rules.map((rule) => rule.timeouts?.request));
      expect([timeouts('internal'), timeouts('public')]).toEqual([new Set(['1h']), new Set([undefined])]);
    });

    it("admits each Gateway's pods to its own side, or the peers that stand for them", async () => {
      const peersOf = (chart, name) => chart.one('NetworkPolicy', name).spec.ingress[0].from;
      const podsOf = (name, namespace) => ({
        ...peer(namespace)[0],
        podSelector: { matchLabels: { 'gateway.networking.k8s.io/gateway-name': name } },
      });
      const { namespace } = routed.one('HTTPRoute', 'internal').metadata;
      expect(peersOf(routed, 'updater-edge')).toEqual([...from.public, podsOf('outside', 'gateways')]);
      expect(peersOf(routed, 'upload')).toEqual([...from.internal, podsOf('inside', namespace)]);

      const internal = { ...GATEWAYS.internal, from: peer('proxies'), timeout: '' };
      const both = await render({ gateway: { internal }, networkPolicy: { from } });
      expect(peersOf(both, 'upload')).toEqual([...from.internal, ...peer('proxies')]);
      expect(peersOf(both, 'updater-edge')).toEqual(from.public);
      expect(both.all('Ingress')).toHaveLength(2);
      expect(both.one('HTTPRoute', 'internal').spec.rules[0]).not.toHaveProperty('timeouts');
    });

    it.each([
      ['backendRefs', 'backendRef', /backendRef is not a field/],
      ['"1h"', '"1 hour"', /request must match pattern/],
    ])('is checked by a validator that notices %s as %s', async (right, wrong, error) => {
      const yaml = await helm(['template', '--show-only', 'templates/http-routes.yaml'], { gateway: GATEWAYS });
      await expect(validate(yaml.replace(right, wrong))).rejects.toThrow(error);
    });
  });

  it("gives pods a service account and a Secret's files, and a way out to trade their token", async () => {
    const { all, one } = await render(IDENTITY);
    const podOf = (kind, name) => one(kind, name).spec.template.spec;
    const { annotations } = IDENTITY.defaults.serviceAccount;
    expect(one('ServiceAccount', 'upload').metadata).toMatchObject({ name: 'pawl-upload', annotations });
    expect(podOf('Deployment', 'upload')).toMatchObject({
      serviceAccountName: 'pawl-upload',
      automountServiceAccountToken: true,
    });
    expect(all('ServiceAccount').map(componentOf)).not.toContain('updater-edge');
    expect(podOf('Deployment', 'updater-edge')).toMatchObject({
      serviceAccountName: 'reader',
      automountServiceAccountToken: false,
    });
    expect(one('NetworkPolicy', 'updater-edge').spec.egress.map(({ ports }) => ports[0].port)).toEqual([
      53, 4222, 8444,
    ]);

    // The job runs before the chart's accounts exist.
    expect(podOf('Job', 'migrate')).not.toHaveProperty('serviceAccountName');
    expect(podOf('Job', 'migrate').automountServiceAccountToken).toBe(false);
    for (const workload of [...all('Deployment'), ...all('Job')]) {
      expect(workload.spec.template.spec.volumes).toContainEqual(IDENTITY.defaults.extraVolumes[0]);
      expect(containerOf(workload).volumeMounts).toContainEqual(IDENTITY.defaults.extraVolumeMounts[0]);
    }
  });

  it('renders without the values that it has gained, as "helm upgrade --reuse-values" asks it to', async () => {
    const defaults = { serviceAccount: null, extraVolumes: null, extraVolumeMounts: null };
    const { resources } = await render({
      gateway: null,
      hawkbit: null,
      defaults,
      networkPolicy: { egress: { identity: null, webhooks: null } },
    });
    expect(resources).toEqual(plain.resources);
  });

  it("leaves the edge's replicas to its autoscaler", () => {
    const edge = plain.one('Deployment', 'updater-edge');
    expect(edge.spec).not.toHaveProperty('replicas');
    expect(plain.all('HorizontalPodAutoscaler')).toMatchObject([
      { spec: { scaleTargetRef: { name: edge.metadata.name } } },
    ]);
    expect(full.one('Deployment', 'updater-edge').spec.replicas).toBe(2);
    expect(full.all('HorizontalPodAutoscaler')).toEqual([]);
  });

  it("puts a service's own values over the defaults", () => {
    const placed = (name) => full.one('Deployment', name).spec;
    expect(placed('fleet')).toMatchObject({ replicas: 0, template: { spec: { nodeSelector: { pool: 'b' } } } });
    expect(placed('upload')).toMatchObject({ replicas: 2, template: { spec: { nodeSelector: { pool: 'a' } } } });
  });

  it('offers Prometheus every service, and the alert rules', () => {
    const { matchLabels } = full.one('PodMonitor', 'metrics').spec.selector;
    expect(full.all('Deployment').filter((workload) => !selects(matchLabels, workload))).toEqual([]);
    expect(full.one('PrometheusRule', 'alerts').spec.groups.length).toBeGreaterThan(0);
  });

  it('renders with every option off', async () => {
    const off = { enabled: false };
    const ingress = { public: { ...off, className: '' }, internal: off };
    const { resources } = await render({ ingress, autoscaling: off, migration: off, networkPolicy: off });
    expect(new Set(resources.map(({ kind }) => kind))).toEqual(
      new Set(['Deployment', 'Service', 'PodDisruptionBudget']),
    );
  });
});
