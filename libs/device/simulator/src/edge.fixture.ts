import { hash } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

/** Serves `handle` on a free port of the loopback interface, and counts the connections that it gets. */
export async function listen(handle) {
  const server = createServer(handle).listen(0, '127.0.0.1');
  server.keepAliveTimeout = 0;
  await once(server, 'listening');
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  const listener = { url: `http://127.0.0.1:${server.address().port}`, connections: 0, close };
  server.on('connection', () => listener.connections++);
  return listener;
}

/** Just enough of the Updater API to offer every device one image, and to keep what they report and last stated. */
export async function fakeEdge() {
  const edge = await listen(async (request, response) => {
    const { pathname, searchParams } = new URL(request.url, edge.url);
    const deviceid = searchParams.get('deviceid');
    if (pathname.endsWith('/report')) {
      const { reports = [] } = await text(request).then(JSON.parse, () => ({}));
      edge.reports.push(...reports.map((report) => ({ ...report, deviceid, stated: edge.statements.get(deviceid) })));
      return response.writeHead(204).end();
    }
    if (!pathname.endsWith('/target_state')) return response.end(edge.image);
    edge.statements.set(deviceid, request.headers['user-agent']);
    if (!edge.image) return response.writeHead(204).end();
    response.end(JSON.stringify({ slots: [edge.target] }));
  });

  edge.reports = [];
  edge.statements = new Map();
  edge.offer = (version, image) => {
    const digests = { size: image.length, md5: hash('md5', image), sha256: hash('sha256', image) };
    const url = `${edge.url}/images/${version}`;
    edge.image = image;
    edge.target = { name: 'rootfs', version, version_seq: parseInt(version), epoch: 0, url, ...digests };
  };
  return edge;
}
