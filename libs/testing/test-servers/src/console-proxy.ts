import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { eventually } from './eventually.ts';
import { Program } from './program.ts';
import type { Sandbox } from './sandbox.ts';
import { testPort } from './test-port.ts';

const SPOOLS = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'];

/** Puts nginx, with every limit at its default, in front of a Storage API. Gives its address, which ends in `path`. */
export async function startConsoleProxy(sandbox: Sandbox, storageUrl: string, path = ''): Promise<string> {
  const port = await testPort();
  const folder = sandbox.path(`console-proxy-${port}`);
  const config = join(folder, 'nginx.conf');
  mkdirSync(folder);
  writeFileSync(
    config,
    `daemon off; master_process off; pid nginx.pid; events {}
    http {
      access_log off; ${SPOOLS.map((name) => `${name}_temp_path ${name};`).join(' ')}
      server { listen 127.0.0.1:${port}; location ${path}/ { proxy_pass ${storageUrl}/; } }
    }`,
  );
  sandbox.adopt(new Program(['nginx', '-e', 'stderr', '-p', folder, '-c', config]));
  const url = `http://127.0.0.1:${port}${path}`;
  await eventually(() => fetch(`${url}/healthz`));
  return url;
}
