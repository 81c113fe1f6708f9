import { walkWith } from './support/walk.js';

// For a longer search: WALKS=200 npx vitest run --project e2e-long test/e2e/more-walks.test.ts
walkWith(Array.from({ length: Number(process.env.WALKS ?? 15) }, (_, index) => 4 + index));
