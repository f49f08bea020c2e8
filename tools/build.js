// Bundles the workspace's own code into dist/. Packages from npm stay outside the bundle.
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

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: { pawl: './apps/cli/src/main.ts' },
  outdir: 'dist',
  bundle: true,
  // Only `pawl serve` loads the services, so the other commands start fast.
  splitting: true,
  format: 'esm',
  platform: 'node',
  keepNames: true,
  sourcemap: true,
  plugins: [workspace],
  logLevel: 'warning',
});
