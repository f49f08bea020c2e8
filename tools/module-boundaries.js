import boundaries from 'eslint-plugin-boundaries';

const SERVICES = '{upload,catalog,rollout-planner,updater-edge,access,fleet,webhooks,hawkbit}';

/** A project's folder gives its layer. Imports point one way, and neither a service nor a device imports a service. */
const LAYERS = {
  shared: { folders: ['libs/shared/*'], mayImport: ['shared'] },
  device: { folders: ['libs/device/*', 'apps/agent'], mayImport: ['shared', 'device'] },
  domain: { folders: ['libs/domain/*'], mayImport: ['shared', 'domain'] },
  server: { folders: ['libs/server/*'], mayImport: ['shared', 'domain', 'server'] },
  service: { folders: [`apps/${SERVICES}`], mayImport: ['shared', 'domain', 'server'] },
  host: { folders: ['apps/{server,cli}'], mayImport: ['shared', 'device', 'domain', 'server', 'service', 'host'] },
  // The console knows the server only by its OpenAPI document.
  console: { folders: ['apps/console'], mayImport: ['shared'] },
  testing: {
    folders: ['libs/testing/*', 'apps/e2e', 'tools'],
    mayImport: ['shared', 'device', 'domain', 'server', 'service', 'testing'],
  },
};

const BY_PACKAGE_NAME = {
  regex: '^(\\.\\./)+([^/.]+/)+src/',
  message: 'Import another project by its package name.',
};

const STAY_PURE = {
  group: ['@nestjs/*', '@nats-io/*', 'kysely', 'pg', 'minio', 'node:*', '!node:crypto'],
  message: 'Rules are pure: no framework, SQL or I/O.',
};

/** ESLint configs that hold each project's source to its layer. */
export function moduleBoundaries(tests) {
  const layers = Object.entries(LAYERS);
  return [
    {
      files: ['{apps,libs,tools}/**/*.{ts,tsx}'],
      ignores: tests,
      plugins: { boundaries },
      settings: {
        'import/resolver': { typescript: {} },
        'boundaries/elements': layers.map(([type, { folders }]) => ({ type, pattern: folders })),
      },
      rules: {
        'boundaries/no-unknown-files': 'error',
        'boundaries/dependencies': [
          'error',
          {
            default: 'disallow',
            policies: layers.flatMap(([type, { mayImport }]) =>
              mayImport.map((to) => ({ from: { element: { type } }, allow: { to: { element: { type: to } } } })),
            ),
          },
        ],
        'no-restricted-imports': ['error', { patterns: [BY_PACKAGE_NAME] }],
      },
    },
    {
      files: ['libs/{shared,domain}/**/*.ts'],
      ignores: tests,
      rules: { 'no-restricted-imports': ['error', { patterns: [BY_PACKAGE_NAME, STAY_PURE] }] },
    },
  ];
}
