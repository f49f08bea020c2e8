#!/usr/bin/env node
// This file runs on the host's Node, 20 and up. The rest of Pawl needs 24.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { NODE_PACKAGE } from './node-package.js';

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
function runOn(node) {
  const child = spawn(node, [...process.execArgv, ...process.argv.slice(1)], {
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

if (parseInt(process.versions.node, 10) < 24) {
  runOn(packagedNode());
} else {
  if (process.env.UNDER_PAWL_LAUNCHER) endWithLauncher();
  await import(program.href);
}
