// Bundles the workspace's own code into dist/: the command in dist/cli, and the agent as one file.
import { rmSync } from 'node:fs';
import { transformFile } from '@swc/core';
import { build } from 'esbuild';

const workspace = {
  name: 'workspace',
  setup(bundler) {
    bundler.onResolve({ filter: /^[^./]/ }, ({ path }) => (path.startsWith('@pawl/') ? undefined : { external: true }));
    // Nest's injection reads decorator metadata, which swc emits and esbuild doesn't.
    bundler.onLoad({ filter: /\.ts$/ }, async ({ path }) => ({
      contents: (await transformFile(path, { sourceMaps: 'inline' })).code,
    }));
  },
};

const bundles = {
  // Packages from npm stay outside.
  cli: {
    entryPoints: { pawl: './apps/cli/src/main.ts' },
    outdir: 'dist/cli',
    // Only `pawl serve` loads the services, so the other commands start fast.
    splitting: true,
    format: 'esm',
    keepNames: true,
    sourcemap: true,
    plugins: [workspace],
  },
  // Everything is inside. As CommonJS it runs under any file name, on the Node that a device is likely to have.
  agent: {
    entryPoints: ['./apps/agent/src/main.ts'],
    outfile: 'dist/pawl-agent.cjs',
    format: 'cjs',
    target: 'node20',
    banner: { js: '#!/usr/bin/env node' },
  },
};

const options = bundles[process.argv[2]];
rmSync(options.outdir ?? options.outfile, { recursive: true, force: true });
await build({ bundle: true, platform: 'node', logLevel: 'warning', ...options });
