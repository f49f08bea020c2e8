// Loaded into a server with --import. It prints each route that reaches Fastify's router, however it was declared.
import { subscribe } from 'node:diagnostics_channel';

subscribe('fastify.initialization', ({ fastify }) => {
  fastify.addHook('onRoute', ({ method, url }) => console.log(`registered ${method} ${url}`));
});
