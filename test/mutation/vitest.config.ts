import { basename } from 'node:path';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';
import config from '../../vitest.config.js';

// The server's tests of what happens to money, the quick and telling ones first.
const FILES = [
  ...['provider-news', 'refund-requests', 'case-records', 'session-details'],
  ...['money', 'unconfirmed', 'failed-refunds', 'orders', 'order-money', 'disputes', 'rewinds'],
  ...['doubted-charges', 'checks', 'refunds', 'sessions', 'guarantees', 'paying', 'outlets'],
  ...['cases', 'refusals', 'carts', 'replacing', 'displays', 'late-news'],
  ...['session-limit', 'page-loads'],
].map((name) => `${name}.test.ts`);

/** A mutant's run ends at its first failure, and Vitest would begin with the slowest file. */
class AsListed extends BaseSequencer {
  async sort(files) {
    const place = ({ moduleId }) => FILES.indexOf(basename(moduleId));
    return files.toSorted((one, other) => place(one) - place(other));
  }
}

export default defineConfig({
  resolve: config.resolve,
  test: {
    include: FILES.map((name) => `test/server/${name}`),
    sequence: { sequencer: AsListed },
    provide: { mutating: true },
    isolate: false,
    testTimeout: 30_000,
  },
});
