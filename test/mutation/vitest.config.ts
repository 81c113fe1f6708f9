import { defineConfig } from 'vitest/config';
import config from '../../vitest.config.js';

// The tests on the scripted provider. Those on simulators would take too long for each mutant.
const FILES =
  'edges,money,unconfirmed,failed-refunds,orders,refusals,rewinds,checks,order-money,disputes,doubted-charges,page-loads,cases,displays';

export default defineConfig({
  resolve: config.resolve,
  test: { include: [`test/server/{${FILES}}.test.ts`], isolate: false, testTimeout: 30_000 },
});
