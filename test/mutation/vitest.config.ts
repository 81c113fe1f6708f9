import { defineConfig } from 'vitest/config';
import config from '../../vitest.config.js';

// The server's tests of what happens to money. The others would take too long for each mutant.
const FILES =
  'money,unconfirmed,failed-refunds,orders,refusals,rewinds,checks,order-money,disputes,doubted-charges,page-loads,cases,displays,replacing,carts,guarantees,paying,refunds,sessions,jobs,outlets';

export default defineConfig({
  resolve: config.resolve,
  test: {
    include: [`test/server/{${FILES}}.test.ts`],
    provide: { mutating: true },
    isolate: false,
    testTimeout: 30_000,
  },
});
