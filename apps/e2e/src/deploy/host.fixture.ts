import { delimiter } from 'node:path';

/** The machine as it is outside `npm test`: its own Node, which is 20 in CI, and nothing of the checkout. */
export const HOST = {
  ...Object.fromEntries(
    Object.keys(process.env)
      .filter((name) => /^npm_(package|lifecycle|command|config_(local_prefix|global_prefix|prefix))/.test(name))
      .map((name) => [name, undefined]),
  ),
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  npm_config_prefer_offline: 'true',
  npm_config_audit: 'false',
};
