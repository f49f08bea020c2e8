import { ChildServer } from '@pawl/local-backends';
import { write } from '../board/host.ts';
import { list } from './kubernetes.ts';

interface Path {
  path: string;
  backend: { service: { name: string; port: { name: string } } };
}

interface Ingress {
  spec: { rules: { host: string; http: { paths: Path[] } }[] };
}

interface Service {
  metadata: { name: string };
  spec: { clusterIP: string; ports: { name: string; port: number }[] };
}

const CONFIG = '/run/nginx.conf';

/** Stands in for an Ingress controller: nginx sends each path to its Service. It repeats no request, so it hides no failure. */
export class IngressController {
  private readonly nginx: ChildServer;

  constructor(logs: string) {
    this.nginx = new ChildServer('nginx', logs);
  }

  /** Takes up a namespace's Ingresses as they are now. Open requests go on. */
  async follow(namespace: string): Promise<void> {
    const services = await list<Service>('services', namespace);
    const location = ({ path, backend: { service } }: Path): string => {
      const spec = services.find(({ metadata }) => metadata.name === service.name)?.spec;
      const port = spec?.ports.find(({ name }) => name === service.port.name)?.port;
      if (!spec || !port) throw new Error(`The Ingress leads ${path} to ${JSON.stringify(service)}, which is missing.`);
      return `location ${path} { proxy_pass http://${spec.clusterIP}:${port}; }`;
    };
    const servers = (await list<Ingress>('ingresses', namespace))
      .flatMap(({ spec }) => spec.rules)
      .map(({ host, http }) => `server { server_name ${host}; ${http.paths.map(location).join('\n')} }`);
    write(
      CONFIG,
      `daemon off; pid /run/nginx.pid; error_log stderr notice; events {}
      http {
        access_log off; client_max_body_size 0; root /nonexistent;
        proxy_http_version 1.1; proxy_set_header Host $host; proxy_next_upstream off;
        # A reload closes idle connections, which a client may be just about to use.
        keepalive_timeout 0;
        ${servers.join('\n')}
      }`,
    );
    if (this.nginx.pid) return void process.kill(this.nginx.pid, 'SIGHUP');
    const command = ['sh', '-c', 'mkdir -p /var/lib/nginx; exec nginx -e stderr -c "$0"', CONFIG];
    await this.nginx.start({ command, isReady: (log) => log.includes('start worker process') });
  }

  stop(): Promise<void> {
    return this.nginx.stop();
  }
}
