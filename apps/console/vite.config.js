import { join } from 'node:path';
import { defineConfig } from 'vite';

export default defineConfig({
  root: join(import.meta.dirname, 'src'),
  cacheDir: '../../../node_modules/.vite',
  // A proxy may serve the console under any path.
  base: './',
  logLevel: 'warn',
  build: {
    outDir: '../../../dist/console',
    emptyOutDir: true,
    // The Content-Security-Policy allows no data: URL.
    assetsInlineLimit: 0,
    license: { fileName: 'licenses.txt' },
    // The libraries' "use client" is for server rendering, which the console has none of.
    rolldownOptions: { checks: { moduleLevelDirective: false } },
  },
  server: { proxy: { '/v2': process.env.PAWL_URL ?? 'http://127.0.0.1:7400' } },
});
