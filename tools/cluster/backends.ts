import { appendFileSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { LocalPostgres } from '@pawl/local-backends';
import type { Sandbox } from '@pawl/test-servers';
import { Minio } from '@pawl/test-servers/minio';

/** The node's loopback, as pods know it. See node.sh. */
const ADDRESS = '10.245.0.1';

/** Postgres, NATS and S3, beside the cluster. */
export class Backends {
  private constructor(
    private readonly postgres: LocalPostgres,
    /** For the chart's Secret. */
    readonly urls: Record<string, string>,
  ) {}

  static async start(sandbox: Sandbox): Promise<Backends> {
    const minio = sandbox.adopt(new Minio(sandbox.path('s3')));
    const [postgres, nats] = await Promise.all([sandbox.postgres(), sandbox.nats(), minio.start()]);
    await postgres.stop();
    appendFileSync(join(postgres.dataFolder, 'postgresql.conf'), 'log_connections = on\nlog_disconnections = on\n');
    appendFileSync(join(postgres.dataFolder, 'pg_hba.conf'), 'host all all 10.244.0.0/24 scram-sha-256\n');
    await postgres.start();

    const s3 = `http://${minio.accessKey}:${minio.secretKey}@127.0.0.1:${minio.port}/firmware?region=${minio.region}`;
    const urls = Object.entries({ 'database-url': postgres.url, 'nats-url': nats.url, 's3-url': s3 });
    return new Backends(
      postgres,
      Object.fromEntries(urls.map(([key, url]) => [key, url.replace('127.0.0.1', ADDRESS)])),
    );
  }

  /** How many connections Postgres had after each one that came or went. Its log misses no peak, as samples would. */
  connectionCounts(): number[] {
    const log = readFileSync(join(dirname(this.postgres.dataFolder), 'postgres.log'), 'utf8');
    let open = 0;
    return [...log.matchAll(/LOG: +(?:(connection authorized)|disconnection):/g)].map(
      ([, came]) => (open += came ? 1 : -1),
    );
  }
}
