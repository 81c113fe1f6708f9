// Runs the quick suites, the long ones (`--long`), or those named (`npm test -- node elements`).
// It goes on after a failure.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { root } from './tools.mjs';

const QUICK = {
  size: 'node scripts/size.mjs',
  node: 'npx vitest run --project node',
  elements: 'npx web-test-runner --group source',
  e2e: 'npx vitest run --project e2e',
};
const LONG = {
  'node-long': 'npx vitest run --project node-long',
  script: 'npx web-test-runner --group script',
  'e2e-long': 'npx vitest run --project e2e-long',
  package: 'node test/package/check.mjs',
  browsers: 'node test/browsers/run.mjs',
  chaos: 'npx tsx test/chaos/run.ts --short',
  stacks: 'npm run --silent test:stacks',
};
const SUITES = { ...QUICK, ...LONG };
/** Each mostly waits for its browser, so two cores have room for both. */
const SIDE_BY_SIDE = ['elements', 'e2e'];

const given = process.argv
  .slice(2)
  .flatMap((word) => (word === '--long' ? Object.keys(LONG) : word));
const names = given.length > 0 ? given : Object.keys(QUICK);
const unknown = names.find((name) => !Object.hasOwn(SUITES, name));
if (unknown) {
  console.error(`There is no suite "${unknown}". Pick from: ${Object.keys(SUITES).join(', ')}.`);
  process.exit(2);
}

async function run(name, isBesideAnother) {
  const started = performance.now();
  const stdio = isBesideAnother ? ['ignore', 'pipe', 'pipe'] : 'inherit';
  const child = spawn(SUITES[name], { cwd: root, shell: true, stdio });
  const output = [];
  for (const stream of [child.stdout, child.stderr])
    stream?.on('data', (part) => output.push(part));
  const [status] = await once(child, 'close');
  process.stdout.write(Buffer.concat(output));
  return { name, passed: status === 0, seconds: Math.round((performance.now() - started) / 1000) };
}

const together = SIDE_BY_SIDE.every((name) => names.includes(name)) ? SIDE_BY_SIDE : [];
const results = [];
for (const name of names.filter((each) => !together.includes(each))) results.push(await run(name));
results.push(...(await Promise.all(together.map((name) => run(name, true)))));
for (const { name, passed, seconds } of results) {
  console.log(`${passed ? 'Passed' : 'FAILED'}: ${name}, in ${seconds} s`);
}
process.exitCode = results.every(({ passed }) => passed) ? 0 : 1;
