import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { exportsOf } from './scripts/entries.mjs';

type Exports = Record<string, string | { default: string }>;

// Tests import the public entry points, which resolve here to their source.
const alias = Object.entries(exportsOf('.') as Exports).flatMap(([entry, target]) => {
  if (typeof target === 'string') return [];
  const source = target.default.replace('./dist/', './src/').replace(/\.js$/, '.ts');
  return {
    find: new RegExp(`^pay-elements${entry.slice(1)}$`),
    replacement: fileURLToPath(new URL(source, import.meta.url)),
  };
});

// `npm test` has five minutes on two cores. The rest is for `npm run test:long`.
const LONG_IN_NODE = [
  'test/providers/{xendit-components,xendit-checkout,midtrans-google-pay-flow}.test.ts',
  'test/model/{model,life}.test.ts',
  'test/promises/{types,surface}.test.ts',
  'test/service/{endurance,ownership}.test.ts',
  'test/stores/{postgres-hosted,postgres-trouble,two-instances}.test.ts',
];
const QUICK_IN_BROWSER = ['test/e2e/{checkout,dialog,midtrans-snap-only,walks}.test.ts'];

const inNode = {
  // Loading the modules once for each file would take longer than most of the tests.
  isolate: false,
  // Some tests start several processes, which is slow on a busy machine.
  testTimeout: 180_000,
  hookTimeout: 120_000,
  expect: { poll: { timeout: 15_000, interval: 20 } },
};
const inBrowser = {
  testTimeout: 120_000,
  hookTimeout: 300_000,
  fileParallelism: false,
  expect: { poll: { timeout: 20_000 } },
};

const projects = [
  {
    ...inNode,
    name: 'node',
    provide: { quick: true },
    include: ['test/**/*.test.ts'],
    exclude: ['test/elements/**', 'test/e2e/**', ...LONG_IN_NODE],
  },
  {
    ...inNode,
    name: 'node-long',
    include: [...LONG_IN_NODE, 'test/providers/conformance.test.ts'],
  },
  { ...inBrowser, name: 'e2e', include: QUICK_IN_BROWSER },
  { ...inBrowser, name: 'e2e-long', include: ['test/e2e/**/*.test.ts'], exclude: QUICK_IN_BROWSER },
];

export default defineConfig({
  resolve: { alias },
  test: {
    // By default one core is left free, which on a machine with two is half of it.
    maxWorkers: '100%',
    setupFiles: ['test/support/setup.ts'],
    projects: projects.map((test) => ({ extends: true, test })),
  },
});
