import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Database from 'libsql';
import { startSandbox } from 'pay-elements/sandbox';
import { postgres } from 'pay-elements/stores/postgres';
import { sqlite } from 'pay-elements/stores/sqlite';
import { expect, onTestFinished, test } from 'vitest';
import { folder, midtransEnv, run } from '../service/harness.js';
import { usePostgres } from '../stores/databases.js';
import { openBank, PAID } from '../support/bank.js';
import { freePort, sql } from '../support/postgres.mjs';

const server = usePostgres();

/** What takes the tables back from each version to the one before it. */
const UNDO = {
  3: `DROP TABLE pay_entries; DROP INDEX pay_orders_queued; ALTER TABLE pay_orders DROP queue;
      ALTER TABLE pay_orders DROP queued_at; UPDATE pay_schema SET version = 2;`,
  2: `DROP TABLE pay_notes; DROP INDEX pay_orders_planned; ALTER TABLE pay_orders DROP claimed_at;
      UPDATE pay_schema SET version = 1;`,
};
const backTo = (version) => [3, 2].flatMap((from) => (from > version ? UNDO[from] : [])).join('');

/** INV-1 has an event that failed, and INV-2 an expiry that is long due and not stored. */
async function fill(store) {
  const bank = await openBank({}, { store, onEvent: () => Promise.reject(new Error('down')) });
  await (await bank.order()).hear(PAID);
  await bank.order({ expiresIn: 600 }, null);
  await bank.pay.close();
}

async function sqliteAt(version) {
  const cwd = folder();
  const DATABASE_URL = join(cwd, 'pay.db');
  await fill(sqlite(DATABASE_URL));
  const wal = version === 1 ? 'PRAGMA journal_mode = WAL' : '';
  const database = new Database(DATABASE_URL);
  database.exec(backTo(version) + wal);
  database.close();
  const state = () => readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), 'hex')]);
  return { DATABASE_URL, state };
}

async function postgresAt(version) {
  const DATABASE_URL = await server().createDatabase();
  await fill(postgres(DATABASE_URL));
  await sql(DATABASE_URL, backTo(version));
  const tables = ['pay_schema', 'pay_orders', ...(version > 1 ? ['pay_notes'] : [])];
  const state = () =>
    Promise.all(tables.map((name) => sql(DATABASE_URL, `SELECT xmin, * FROM ${name}`)));
  return { DATABASE_URL, state };
}

const CASES = [1, 2, 3].flatMap((version) => [
  ['SQLite', version, sqliteAt] as const,
  ['PostgreSQL', version, postgresAt] as const,
]);

test.each(CASES)('%s at version %i is read as it is', async (_, version, make) => {
  const { DATABASE_URL, state } = await make(version);
  const before = await state();
  const command = (line) => run(line.split(' '), { env: { DATABASE_URL } });
  expect((await command('order INV-2')).stdout).toMatch(/^Order INV-2: not paid \(expired\)/);
  expect((await command('events')).stdout).toMatch(/session.paid +INV-1 .*down/);
  for (const line of version < 3 ? ['events replay --all', 'payments'] : []) {
    const { code, stderr } = await command(line);
    expect([code, stderr]).toEqual([1, expect.stringContaining(`has schema version ${version}`)]);
  }
  if (version === 3)
    expect((await command('payments')).stdout).toMatch(/INV-2 +150000 IDR +expired/);
  expect(await state()).toEqual(before);
});

test('doctor neither makes a database nor upgrades one', async () => {
  const sandbox = await startSandbox();
  onTestFinished(() => sandbox.close());
  const env = { ...midtransEnv(sandbox), PAY_PUBLIC_URL: `http://127.0.0.1:${await freePort()}` };
  const [cwd, args] = [folder(), ['doctor', '--methods', 'qris']];
  const { stdout } = await run(args, { cwd, env });
  expect(stdout).toMatch(/store +No payments database was found[^]*ok +midtrans qris/);
  expect(readdirSync(cwd)).toEqual([]);

  const { DATABASE_URL, state } = await sqliteAt(2);
  const before = state();
  expect((await run(args, { env: { ...env, DATABASE_URL } })).stdout).toMatch(
    /schema\s+version\s+2/,
  );
  expect(state()).toEqual(before);
});

test.each([
  ['SQLite', sqliteAt, sqlite],
  ['PostgreSQL', postgresAt, postgres],
] as const)('a start that is refused does not upgrade %s', async (_, make, open) => {
  const { DATABASE_URL, state } = await make(2);
  const before = await state();
  await expect(openBank({ livemode: true }, { store: open(DATABASE_URL) })).rejects.toMatchObject({
    code: 'store_mismatch',
  });
  expect(await state()).toEqual(before);
});

test("payments lists, searches and exports, on the shop's clocks", async () => {
  const { DATABASE_URL } = await sqliteAt(3);
  const command = (...args) =>
    run(['payments', ...args], { env: { DATABASE_URL, PAY_TIME_ZONE: 'WIT' } });
  const first = await command('--limit', '1', '--json');
  const second = await command('list', '--cursor', JSON.parse(first.stdout).next);
  expect((first.stdout + second.stdout).match(/INV-\d/g)!.sort()).toEqual(['INV-1', 'INV-2']);
  expect((await command('Order:', 'inv-1')).stdout).toMatch(
    /^OPENED.*\n.*INV-1 +150000 IDR +paid +va_bca.*\n$/,
  );
  expect((await command('--cases')).stdout).toBe('No payment matches.\n');
  const days = ['--from', '2026-06-01', '--to', '2026-06-01'];
  expect((await command('export', ...days, '--dialect', 'Excel')).stdout).toMatch(
    /^\ufefftime \(Asia\/Jayapura\);.*\r\n2026-06-01 12:00:00;payment;150000;;IDR;INV-1;.*\r\n$/,
  );
  for (const [args, message] of [
    [['export'], '--from is missing'],
    [['--from', '1/6/2026'], '--from must be a date with its year first'],
    [['--dialect', 'excel'], 'only for "payments export"'],
  ]) {
    expect(await command(...args)).toMatchObject({
      code: 2,
      stderr: expect.stringContaining(message as string),
    });
  }
});
