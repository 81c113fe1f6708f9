// `npm run mutate`: do the server's tests notice when a money rule is changed?
export default {
  testRunner: 'vitest',
  vitest: { configFile: 'test/mutation/vitest.config.ts', related: false },
  // The rules that decide whether money counts, for whom, and how much goes back.
  mutate: [
    'admission',
    'books',
    'cases',
    'expiry',
    'old-sessions',
    'order-money',
    'payments',
    'provider-news/*',
    'refund-requests',
    'refund-runs',
    'refunds',
    'reversals',
    'sessions',
    'settling',
    'stop-and-capture',
  ].map((name) => `src/server/rules/${name}.ts`),
  // dist stays, since the server reads the browser's scripts from it.
  ignorePatterns: ['.cache', 'demo', 'docs', 'examples', 'stories'],
  tempDirName: '.cache/stryker',
  // A mutant of a module's constant would need every test run again.
  ignoreStatic: true,
  timeoutMS: 30_000,
  incremental: true,
  incrementalFile: '.cache/stryker.json',
  reporters: ['clear-text', 'progress-append-only'],
  clearTextReporter: { reportTests: false, logTests: false },
  thresholds: { high: 95, low: 90, break: 90 },
  concurrency: 2,
};
