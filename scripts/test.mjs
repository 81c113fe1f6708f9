// Runs every suite, or those named (`npm test -- node elements`), and goes on after a failure.
import { spawnSync } from 'node:child_process';
import { root } from './tools.mjs';

const SUITES = {
  size: 'node scripts/size.mjs',
  node: 'npx vitest run --project node',
  elements: 'npx web-test-runner',
  e2e: 'npx vitest run --project e2e',
};

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SUITES);
const unknown = names.find((name) => !Object.hasOwn(SUITES, name));
if (unknown) {
  console.error(`There is no suite "${unknown}". Pick from: ${Object.keys(SUITES).join(', ')}.`);
  process.exit(2);
}

const failed = names.filter(
  (name) => spawnSync(SUITES[name], { cwd: root, shell: true, stdio: 'inherit' }).status !== 0,
);
console.log(failed.length > 0 ? `Failed: ${failed.join(', ')}.` : `Passed: ${names.join(', ')}.`);
process.exitCode = failed.length > 0 ? 1 : 0;
