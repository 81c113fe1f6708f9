// Runs before each test file. A hook in an imported module would hold only for a worker's first.
import { afterAll } from 'vitest';
import { cleanups } from './cleanups.js';

afterAll(async () => {
  while (cleanups.length > 0) await cleanups.pop()!();
});
