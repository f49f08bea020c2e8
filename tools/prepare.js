// npm runs this after `npm install` in the checkout, before `npm pack`, and in its clone of a git URL.
import { lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { join } from 'node:path';

/**
 * To install a git URL globally, npm runs `npm install` in a temporary clone, and lets it inherit --global. That puts a
 * link to the clone where the package is about to be unpacked, and the package would vanish with the clone.
 * https://github.com/npm/cli/issues/3692
 */
function undoLinkToClone() {
  const installed = join(process.env.npm_config_global_prefix ?? '', 'lib/node_modules/pawl');
  if (!lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink()) return;
  if (realpathSync(installed) !== process.cwd()) return;
  unlinkSync(installed);
  mkdirSync(installed);
}

// `npx pawl` links the checkout into npm's cache, and must not build under a running server.
if (!process.env.INSIDE_PAWL_SETUP && process.env.npm_command !== 'exec') {
  // npm sets this for its inner install alone, which still needs the link.
  const isInnerInstall = Boolean(process.env._PACOTE_NO_PREPARE_);
  if (/[/\\]_cacache[/\\]tmp[/\\]git-clone/.test(process.cwd()) && !isInnerInstall) undoLinkToClone();
  await import('./setup.js');
}
