// Takes payments while servers and the database are killed or restored, and fails if any is lost or counted
// twice. The seed fixes the orders; the timing differs from run to run.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { startPostgres } from '../support/postgres.mjs';
import { postgresBackups, sqliteBackups } from './backups.js';
import { weather, type Storm } from './storm.js';

const FULL = { payments: 1000, kills: 20, limitMinutes: 30 };
const SHORT = { payments: 100, kills: 3, limitMinutes: 12 };

function fail(message: string): never {
  console.error(message);
  process.exit(1);
}

function readOptions() {
  try {
    const { values } = parseArgs({
      options: { short: { type: 'boolean' }, seed: { type: 'string', default: '1' } },
    });
    if (!/^\d+$/.test(values.seed)) throw new Error('The seed must be a whole number.');
    return { ...(values.short ? SHORT : FULL), seed: Number(values.seed) };
  } catch (error: any) {
    fail(`${error.message}\nUsage: npm run chaos -- [--short] [--seed <number>]`);
  }
}

/** Prints what happened, and says whether the books were right. */
async function run(title: string, storm: Storm) {
  const { faults, verdicts, ...seen } = await weather(storm);
  const count = (...names: string[]) => verdicts.filter((each) => names.includes(each)).length;
  const reasons = ['duplicate', 'amount_mismatch', 'after_cancel'];
  const lines = {
    payments: `${storm.payments} for ${seen.orders} orders`,
    time: `${seen.payingSeconds} s paying, ${seen.settlingSeconds} s settling`,
    faults: `${seen.kills} SIGKILLs, ${seen.restarts} database crashes, ${seen.providerFaults} provider faults`,
    restore: `lost the attempts of ${seen.rewound} orders`,
    webhooks: `${seen.webhooks} made: ${seen.dropped} dropped, ${seen.missed} not taken, ${seen.repeated} doubled`,
    events: `${seen.events} ids in ${seen.deliveries} deliveries`,
    'session.paid': `${count('paid', 'late', 'confirmed')} (${count('late')} late, ${count('confirmed')} confirmed by staff)`,
    'payment.unexpected': `${count(...reasons)} (${reasons.map((each) => `${count(each)} ${each}`).join(', ')})`,
    lost: faults.lost.length,
    'counted twice': faults.countedTwice.length,
    'made up': faults.madeUp.length,
    'otherwise wrong': faults.wrong.length,
  };
  console.log(`\n${title}`);
  for (const [name, value] of Object.entries(lines)) console.log(`  ${name.padEnd(20)}${value}`);
  for (const [kind, list] of Object.entries(faults)) {
    for (const fault of list.slice(0, 10)) console.log(`  ! ${kind}: ${fault}`);
  }
  return Object.values(faults).flat().length === 0;
}

const { payments, kills, limitMinutes, seed } = readOptions();
const common = { payments, kills, seed };
console.log(`Taking ${payments} payments on each store, with the seed ${seed}…`);
setTimeout(() => fail(`Not finished in ${limitMinutes} minutes.`), limitMinutes * 60_000);
// Exiting, unlike dying of the signal, stops the database and removes its files.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => fail('Stopped.'));

const folder = mkdtempSync(join(tmpdir(), 'pay-chaos-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true, maxRetries: 5 }));
const postgres = await startPostgres();
const database = await postgres.createDatabase();
const file = join(folder, 'pay.db');

// Side by side, since each spends much of its time waiting for leases to run out.
const results = await Promise.all([
  run('PostgreSQL, two instances', {
    ...common,
    instances: 2,
    database,
    backups: postgresBackups(postgres.url, database),
    restartDatabase: postgres.restart,
  }),
  run('SQLite, one instance', {
    ...common,
    instances: 1,
    database: file,
    backups: sqliteBackups(file),
  }),
]);
await postgres.stop();
if (results.includes(false)) fail('\nFailed.');
console.log('\nPassed: every payment ended as one session.paid or one payment.unexpected.');
process.exit(0);
