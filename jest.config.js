export default {
  roots: ['<rootDir>/apps', '<rootDir>/libs'],
  testMatch: ['**/*.spec.ts'],
  transform: { '\\.ts$': '@swc/jest' },
  extensionsToTreatAsEsm: ['.ts'],
  // A bound on hangs, far above what any test needs. No test measures time.
  testTimeout: 120_000,
  maxWorkers: 2,
};
