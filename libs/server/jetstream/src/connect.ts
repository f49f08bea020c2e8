import { isIP } from 'node:net';
import { checkServerIdentity, type PeerCertificate } from 'node:tls';
import { connect, type NodeConnectionOptions, type Server } from '@nats-io/transport-node';
import { errorCode } from '@pawl/text';
import type { Bus, StreamSizes } from './bus.ts';
import { credsIn } from './creds-file.ts';
import { dropStaleSockets, pacedDials } from './reconnect.ts';

const UNKNOWN_ISSUER = /SELF_SIGNED_CERT|UNABLE_TO_VERIFY_LEAF_SIGNATURE|UNABLE_TO_GET_ISSUER_CERT/;

interface Tls extends Pick<NodeConnectionOptions, 'tls'> {
  beforeDial?: (server: Server) => void;
}

const NO_TLS: Tls = {};

export interface BusOptions extends Partial<StreamSizes> {
  /** The path of a .creds file. */
  credsFile?: string;
}

/** Connects to one server or a comma-separated cluster, and from then on reconnects for ever. */
export async function connectBus(urls: string, { credsFile, replicas = 1, ...bytes }: BusOptions = {}): Promise<Bus> {
  const servers = urls.split(',').map((url) => new URL(url.trim()));
  const { tls, beforeDial } = servers.some(({ protocol }) => protocol === 'tls:') ? tlsOptions() : NO_TLS;
  const connection = await connect({
    name: 'pawl',
    servers: servers.map(({ host }) => host),
    ...credentials(servers),
    ...(credsFile !== undefined && { authenticator: credsIn(credsFile) }),
    ...(tls && { tls }),
    ...pacedDials(beforeDial),
    timeout: 5000,
    maxReconnectAttempts: -1,
    ignoreAuthErrorAbort: true,
    pingInterval: 5000,
  }).catch((cause: unknown) => {
    if (!UNKNOWN_ISSUER.test(errorCode(cause) ?? '')) throw cause;
    throw new Error("Its certificate is not trusted. For a private CA, put the CA's file in NODE_EXTRA_CA_CERTS", {
      cause,
    });
  });
  void dropStaleSockets(connection);
  return Object.assign(connection, { sizes: { replicas, ...bytes } });
}

/** The client ignores credentials in a URL. */
function credentials(servers: URL[]): NodeConnectionOptions {
  const url = servers.find(({ username }) => username);
  if (!url) return {};
  const user = decodeURIComponent(url.username);
  return url.password ? { user, pass: decodeURIComponent(url.password) } : { token: user };
}

/** The client doesn't tell Node which IP address it dialled, so Node would check the certificate against "localhost". */
function tlsOptions(): Tls {
  let address: string | undefined;
  const tls = {
    rejectUnauthorized: true,
    checkServerIdentity(name: string, certificate: PeerCertificate): Error | undefined {
      const fault = checkServerIdentity(address ?? name, certificate);
      const isLocalhost = /^(127\.|::1$)/.test(address ?? '') && !checkServerIdentity('localhost', certificate);
      return isLocalhost ? undefined : fault;
    },
  };
  return {
    tls,
    // A server that the cluster announced has its seed's name.
    beforeDial({ tlsName, hostname }) {
      address = !tlsName && isIP(hostname) ? hostname : undefined;
    },
  };
}
