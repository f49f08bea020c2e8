#!/usr/bin/env node
import { existsSync } from 'node:fs';

const program = new URL('../../../dist/cli/pawl.js', import.meta.url);

function stop(message) {
  console.error(`pawl: ${message}`);
  process.exit(1);
}

if (parseInt(process.versions.node, 10) < 24) {
  stop(`This is Node ${process.versions.node}, and Pawl needs the Node 24 that it installs. Run it as "npx pawl".`);
}
if (!existsSync(program)) stop('Pawl is not built yet. Run "npm run setup" in its folder.');

await import(program.href);
