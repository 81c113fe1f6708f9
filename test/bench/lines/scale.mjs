import { randomInt } from 'node:crypto';
import { startDatabases, STORE_NAMES } from '../support/databases.mjs';
import { httpRequest, sendAll } from '../support/load.mjs';
import { MINUTE, newSerials, orderCopies } from '../support/orders.mjs';
import { startServer } from '../support/processes.mjs';
import {
  atMost,
  median,
  number,
  printTable,
  spread,
  takeTurns,
  times,
} from '../support/report.mjs';

export const title = 'the same work on a store ten times the size';

const SCAN_SIZE = 64;
/** One paid order in this many is recent, and so has a check ahead of it in the job index. */
const RECENT_SHARE = 20;
const MEASURES = [
  ['read', 'Session read', 'µs', 1.3],
  ['webhook', 'Webhook', 'µs', 1.3],
  ['scan', 'Job scan', 'µs', 1.3],
  ['memory', 'Resident memory', 'MB', 1.1],
];

async function fill(databases, paid, size) {
  const database = await databases.create();
  const serials = newSerials(size);
  const recent = size / RECENT_SHARE;
  await paid.store(database, serials.slice(0, -recent), { dueAt: null });
  await paid.store(database, serials.slice(-recent), { dueAt: Date.now() + 120 * MINUTE });
  if (database.kind === 'postgres') {
    // What autovacuum and the checkpointer would have done over the months that this stands for.
    const { sql } = await import('../../support/postgres.mjs');
    for (const chore of ['VACUUM ANALYZE', 'CHECKPOINT']) await sql(database.location, chore);
  }
  return { database, serials };
}

async function round({ database, serials, server }, paid, count) {
  const reads = Array.from({ length: count }, () => {
    const token = paid.token(serials[randomInt(serials.length)]);
    return httpRequest('GET', '/pay/session', { authorization: `Bearer ${token}` });
  });
  const read = ((await sendAll(server.port, reads)) * 1000) / count;

  const pending = await orderCopies({ provider: 'stripe', stage: 'pending' });
  const fresh = newSerials(count);
  const dueAt = Date.now() + MINUTE;
  await pending.store(database, fresh, { dueAt });
  const scans = Math.floor(count / SCAN_SIZE);
  const claim = { now: dueAt, until: dueAt + 60 * MINUTE, size: SCAN_SIZE, scans };
  const scan = median(await server.ask('scanJobs', claim)) * 1000;

  const webhooks = fresh
    .map(pending.webhook)
    .map(({ path, headers, body }) => httpRequest('POST', path, headers, body));
  const webhook = ((await sendAll(server.port, webhooks)) * 1000) / count;
  await server.ask('awaitPaid', count);
  return { read, scan, webhook, memory: (await server.ask('memory')).resident / 2 ** 20 };
}

export async function measure({ quick, stores, profile }) {
  const sizes = quick ? [500, 5000] : [100_000, 1_000_000];
  const paid = await orderCopies({ stage: 'paid', at: Date.now() });
  console.log(`  Each stored order is a paid QRIS sale of ${number(paid.documentBytes)} bytes.`);
  const results = [];
  for (const kind of stores) {
    const databases = await startDatabases(kind);
    const filled = [];
    for (const size of sizes) filled.push(await fill(databases, paid, size));
    for (const each of filled) {
      const options = { database: each.database, keys: paid.keys };
      each.server = await startServer('pay', options, { profile });
    }
    const rounds = await takeTurns(filled, { rounds: quick ? 1 : 7, warmUps: 2 }, (each) =>
      round(each, paid, quick ? 128 : 2048),
    );
    await Promise.all(filled.map(({ server }) => server.stop()));
    await databases.stop();
    for (const [key, name, unit, target] of MEASURES) {
      const [small, large] = rounds.map((each) => each.map((result) => result[key]));
      const ratio = median(large) / median(small);
      results.push({ label: `${name}: ${STORE_NAMES[kind]}`, unit, small, large, ratio, target });
    }
  }
  printTable(
    ['', ...sizes.map((size) => `${number(size)} sessions`), 'Ratio'],
    results.map(({ label, unit, small, large, ratio }) => [
      `${label}, ${unit}`,
      spread(small),
      spread(large),
      times(ratio),
    ]),
  );
  return results.map(({ label, ratio, target }) => atMost(`At scale. ${label}`, ratio, target));
}
