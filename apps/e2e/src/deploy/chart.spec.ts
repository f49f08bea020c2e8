import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readSettings, SETTING_NAMES } from '@pawl/settings';
import { describeWith, REPOSITORY } from '@pawl/test-servers';
import { SERVICE_NAMES } from '../../../cli/src/serving/service-names.ts';
import { CHART, componentOf, containerOf, helm, render, selects, validate } from './helm.fixture.ts';

const peer = (name) => [{ namespaceSelector: { matchLabels: { 'kubernetes.io/metadata.name': name } } }];

const EVERYTHING = {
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
    egress: { oidc: [{ ports: [{ port: 8443 }] }] },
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
    for (const values of [{}, EVERYTHING])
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
    [{ secrets: { name: '' } }, /secrets\/name/],
    [{ secrets: { fleetKey: null } }, /fleetKey/],
    [{ privateCa: { secret: 'a', configMap: 'b' } }, /privateCa/],
    [{ ingress: { internal: { className: '' } } }, /internal\/className/],
    [{ ingress: { internal: { host: 'ota.example.com' } } }, /must differ/],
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
    for (const { all, one, resources } of [plain, full]) {
      const workloads = [...all('Deployment'), ...all('Job')];
      expect(all('Deployment').map(componentOf).sort()).toEqual(SERVICE_NAMES.toSorted());
      for (const name of SERVICE_NAMES) {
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
    expect(ports(plain, 'catalog')).toEqual([53, 4222, 5432, 443]);
    for (const name of SERVICE_NAMES) {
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
