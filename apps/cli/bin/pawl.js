#!/usr/bin/env node
// This file runs on the host's Node, 20 and up. The rest of Pawl needs 24.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { NODE_PACKAGE } from './node-package.js';
import { missingServerFlags } from './server-flags.js';

const program = new URL('../../../dist/cli/pawl.js', import.meta.url);

function stop(message) {
  console.error(`pawl: ${message}`);
  process.exit(1);
}

function packagedNode() {
  try {
    return createRequire(import.meta.url).resolve(`${NODE_PACKAGE}/bin/node`);
  } catch {
    stop(
      `This is Node ${process.versions.node}, and Pawl needs Node 24. ` +
        `Install that, or install Pawl with its optional package ${NODE_PACKAGE}.`,
    );
  }
}

/** To whoever started it, this process stays Pawl: signals go down, and the way it ended comes back up. */
function runOn(node, words) {
  const child = spawn(node, words, {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...process.env, UNDER_PAWL_LAUNCHER: '1' },
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
  child.on('error', (error) => stop(`Can't run ${node}: ${error.message}. Install Node 24.`));
  child.on('exit', (code, signal) => {
    if (!signal) process.exit(code);
    process.removeAllListeners(signal);
    process.kill(process.pid, signal);
  });
}

/** kill -9 can't be passed on, but it closes the channel. */
function endWithLauncher() {
  delete process.env.UNDER_PAWL_LAUNCHER;
  const end = () => process.kill(process.pid, 'SIGTERM');
  if (process.connected) process.once('disconnect', end);
  else end();
  process.channel?.unref();
}

if (!existsSync(program)) stop('Pawl is not built yet. Run "npm run setup" in its folder.');

const major = parseInt(process.versions.node, 10);
const flags = process.argv[2] === 'serve' ? missingServerFlags(process.execArgv, process.env.NODE_OPTIONS) : [];
const words = [...flags, ...process.execArgv, ...process.argv.slice(1)];

if (major < 24) {
  runOn(packagedNode(), words);
} else if (major === 24 && flags.length > 0 && process.execve && !process.channel) {
  // It stays the same process, but would lose a parent's channel. A later Node may not know these flags.
  process.execve(process.execPath, [process.execPath, ...words], process.env);
} else {
  if (process.env.UNDER_PAWL_LAUNCHER) endWithLauncher();
  await import(program.href);
}
