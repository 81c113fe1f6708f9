// Measures the built package beside its peers and baselines. README.md beside this has the method.
// Usage: node test/bench/run.mjs [line…] [--quick] [--store sqlite|postgres] [--profile folder]
import { cpus, loadavg, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { printTable } from './support/report.mjs';

const LINES = [
  'bytes',
  'first-qr',
  'scans',
  'calls',
  'backlog',
  'paid',
  'till',
  'streams',
  'webhooks',
  'sales',
  'scale',
  'staff',
  'verify',
  'limits',
];
const STORES = ['sqlite', 'postgres'];
const LINE_LIMIT_MS = 45 * 60_000;

function quit(message) {
  console.error(message);
  process.exit(2);
}

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { quick: { type: 'boolean' }, store: { type: 'string' }, profile: { type: 'string' } },
});
const unknown = positionals.find((name) => !LINES.includes(name));
if (unknown) quit(`There is no line "${unknown}". Pick from: ${LINES.join(', ')}.`);
if (flags.store && !STORES.includes(flags.store)) quit(`--store takes ${STORES.join(' or ')}.`);
// Exiting, unlike dying of the signal, lets the servers and databases be removed.
process.on('SIGINT', () => quit('Stopped.'));

const settings = { ...flags, stores: flags.store ? [flags.store] : STORES };
const memory = `${Math.round(totalmem() / 2 ** 30)} GB`;
console.log(`${cpus().length} × ${cpus()[0].model}, ${memory}, Node ${process.versions.node}`);
console.log(`Load average ${loadavg()[0].toFixed(2)}. Figures mean little on a busy machine.`);
if (flags.quick) console.log('A quick run only shows that the benchmark works.');

const verdicts = [];
for (const name of positionals.length > 0 ? positionals : LINES) {
  const { title, measure } = await import(`./lines/${name}.mjs`);
  console.log(`\n${name}: ${title}`);
  const limit = setTimeout(() => quit(`The line "${name}" did not finish.`), LINE_LIMIT_MS);
  const started = performance.now();
  verdicts.push(...(await measure(settings)));
  clearTimeout(limit);
  console.log(`  (${Math.round((performance.now() - started) / 1000)} s)`);
}

console.log('\nTargets');
printTable(
  ['', 'Measured', 'Target', ''],
  verdicts.map(({ what, shown, target, holds }) => [
    what,
    shown,
    target,
    holds ? 'holds' : 'MISSED',
  ]),
);
// A quick run is too short for its timings to mean anything.
process.exit(flags.quick || verdicts.every(({ holds }) => holds) ? 0 : 1);
