// The programs of a one-node cluster. They run in the namespaces that node.sh has prepared, and end with them.
import { generateKeyPairSync, randomBytes } from 'node:crypto';
import { mkdirSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { ChildServer, findOnPath } from '@pawl/local-backends';
import { eventually } from '@pawl/test-servers';
import { run, write } from '../board/host.ts';
import { PAUSE_IMAGE } from './images.ts';

const NODE_ADDRESS = '10.244.0.1';
const POD_RANGE = '10.244.0.0/24';
const SERVICE_RANGE = '10.96.0.0/16';
const RUNTIME = '/run/containerd/containerd.sock';
const KUBECONFIG = '/run/kubeconfig';

export function kubectl(...args: string[]): Promise<string> {
  return run(['kubectl', ...args]);
}

export async function list<Item>(kind: string, namespace: string): Promise<Item[]> {
  return (JSON.parse(await kubectl('get', kind, '--namespace', namespace, '--output=json')) as { items: Item[] }).items;
}

export class Kubernetes {
  private readonly logs: string;

  constructor(private readonly scratch: string) {
    this.logs = join(scratch, 'logs');
    mkdirSync(this.logs);
    Object.assign(process.env, {
      KUBECONFIG,
      KUBECACHEDIR: '/run/kube',
      HELM_CACHE_HOME: '/run/helm',
      HELM_CONFIG_HOME: '/run/helm',
    });
  }

  async start(archives: string[]): Promise<void> {
    await Promise.all([this.startControlPlane(), this.startRuntime(archives)]);
    await this.startKubelet();
    // A limit of 0 leaves the host's own limit on tracked connections as it is.
    const proxy = ['--proxy-mode=nftables', '--conntrack-max-per-core=0', '--oom-score-adj=0'];
    await this.daemon('kube-proxy', [`--kubeconfig=${KUBECONFIG}`, `--cluster-cidr=${POD_RANGE}`, ...proxy]);
    await eventually(() => kubectl('wait', 'node/pawl-node', '--for=condition=Ready'));
  }

  private async startControlPlane(): Promise<void> {
    const token = randomBytes(16).toString('hex');
    const { privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
    const key = write('/run/accounts.key', privateKey.export({ type: 'sec1', format: 'pem' }));
    const cluster = { server: `https://${NODE_ADDRESS}:6443`, 'certificate-authority': '/run/pki/apiserver.crt' };
    const config = {
      clusters: [{ name: 'pawl', cluster }],
      users: [{ name: 'admin', user: { token } }],
      contexts: [{ name: 'pawl', context: { cluster: 'pawl', user: 'admin' } }],
      'current-context': 'pawl',
    };
    write(KUBECONFIG, JSON.stringify({ apiVersion: 'v1', kind: 'Config', ...config }));

    await this.daemon('etcd', ['--data-dir=/var/lib/etcd']);
    await this.daemon('kube-apiserver', [
      '--etcd-servers=http://127.0.0.1:2379',
      '--cert-dir=/run/pki',
      `--advertise-address=${NODE_ADDRESS}`,
      `--service-cluster-ip-range=${SERVICE_RANGE}`,
      `--token-auth-file=${write('/run/tokens.csv', `${token},admin,admin,system:masters\n`)}`,
      '--authorization-mode=RBAC',
      '--service-account-issuer=https://kubernetes.default.svc',
      `--service-account-key-file=${key}`,
      `--service-account-signing-key-file=${key}`,
    ]);
    await eventually(() => run(['sleep', '1']).then(() => kubectl('get', '--raw=/readyz')));
    const alone = [`--kubeconfig=${KUBECONFIG}`, '--leader-elect=false', '--secure-port=0'];
    await this.daemon('kube-controller-manager', [...alone, '--flex-volume-plugin-dir=/run/volume-plugins']);
    await this.daemon('kube-scheduler', alone);
  }

  private async startRuntime(archives: string[]): Promise<void> {
    const bridge = { type: 'bridge', bridge: 'pods', isDefaultGateway: true };
    const plugins = [{ ...bridge, ipam: { type: 'host-local', subnet: POD_RANGE } }];
    write('/run/cni/pods.conflist', JSON.stringify({ cniVersion: '1.0.0', name: 'pods', plugins }));
    const config = `version = 2
      root = ${JSON.stringify(join(this.scratch, 'containerd'))}
      disabled_plugins = ["io.containerd.internal.v1.opt"]
      [plugins."io.containerd.grpc.v1.cri"]
      sandbox_image = "${PAUSE_IMAGE}"
      restrict_oom_score_adj = true
      disable_apparmor = true
      cni = { conf_dir = "/run/cni", bin_dir = ${JSON.stringify(dirname(String(findOnPath('host-local'))))} }`;
    await this.daemon('containerd', ['--config', write('/run/containerd.toml', config)], /successfully booted/);
    for (const archive of archives) await run(['ctr', '--namespace=k8s.io', 'images', 'import', archive]);
  }

  private startKubelet(): Promise<void> {
    const config = {
      apiVersion: 'kubelet.config.k8s.io/v1beta1',
      kind: 'KubeletConfiguration',
      containerRuntimeEndpoint: `unix://${RUNTIME}`,
      podLogsDir: join(this.logs, 'pods'),
      volumePluginDir: '/run/volume-plugins',
      resolvConf: '',
      failSwapOn: false,
      makeIPTablesUtilChains: false,
      oomScoreAdj: 0,
      // The disk is the host's, and images that were dropped couldn't be pulled again.
      imageGCHighThresholdPercent: 100,
      evictionHard: { 'memory.available': '100Mi' },
    };
    const file = write('/run/kubelet.json', JSON.stringify(config));
    return this.daemon('kubelet', [`--config=${file}`, `--kubeconfig=${KUBECONFIG}`, `--node-ip=${NODE_ADDRESS}`]);
  }

  private daemon(program: string, args: string[], ready = /^/): Promise<void> {
    return new ChildServer(program, this.logs).start({
      command: [program, ...args],
      isReady: (log) => ready.test(log),
    });
  }
}
