import { setTimeout as sleep } from 'node:timers/promises';
import { inspect } from 'node:util';
import { postgres } from 'pay-elements/stores/postgres';
import { describe, expect, it, vi } from 'vitest';
import { readFixture } from '../promises/fixtures.mjs';
import { sql } from '../support/postgres.mjs';
import { openShop, viewsOf } from '../support/shop.js';
import { failureOf, opened, usePostgres, write } from './databases.js';
import { OPENSSL, PGBOUNCER, pooled, startWithTls } from './hosting.js';

const server = usePostgres();
const TABLES = [
  'pay_schema',
  'pay_orders',
  'pay_order_keys',
  'pay_saved_methods',
  'pay_notes',
  'pay_entries',
];

describe('other roles', () => {
  let count = 0;
  /** A database whose new tables are granted to a role that signs in, and to a data API's. */
  async function hosted() {
    const url = await server().createDatabase();
    const [app, anon, api] = ['app', 'anon', 'api'].map((name) => `${name}_${++count}`);
    await sql(
      url,
      `CREATE ROLE ${app} LOGIN PASSWORD 'secret'; CREATE ROLE ${anon};
       CREATE ROLE ${api} LOGIN NOINHERIT PASSWORD 'secret' IN ROLE ${anon};
       ALTER ROLE ${api} SET role = ${anon};
       ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT ALL ON TABLES TO ${app}, ${anon}`,
    );
    const as = (role: string) => url.replace(/\/\/.*@/, `//${role}:secret@`);
    return { url, app, anon, asApp: as(app), asVisitor: as(api) };
  }
  const rowsSeen = (url: string) =>
    Promise.all(
      TABLES.map((table) =>
        sql(url, `SELECT FROM ${table}`).then(
          ({ length }) => length,
          ({ code }) => code,
        ),
      ),
    );

  it('get nothing of new tables by default', async () => {
    const { url, asApp, asVisitor } = await hosted();
    await (await opened(postgres(url))).save(write('A'));
    for (const other of [asApp, asVisitor])
      expect(await rowsSeen(other)).toEqual(Array(TABLES.length).fill('42501'));
    expect((await failureOf(postgres(asApp).open())).message).toMatch(/GRANT SELECT/);
  });

  it('see and change no row through a data API, even when granted everything', async () => {
    const { url, anon, asVisitor } = await hosted();
    await (await opened(postgres(url))).save(write('A', 1, { newKeys: ['k'] }));
    await sql(url, `GRANT ALL ON ALL TABLES IN SCHEMA public TO ${anon}`);
    expect(await rowsSeen(asVisitor)).toEqual(Array(TABLES.length).fill(0));
    expect(await sql(asVisitor, 'UPDATE pay_orders SET revision = 9 RETURNING 1')).toEqual([]);
    await expect(sql(asVisitor, "INSERT INTO pay_notes VALUES ('a', 'b')")).rejects.toThrow(
      /row-level/,
    );
  });

  it('are told of the policy that a role needs when it is set after signing in', async () => {
    const { url, anon, asVisitor } = await hosted();
    await opened(postgres(url));
    await sql(url, `GRANT ALL ON ALL TABLES IN SCHEMA public TO ${anon}`);
    expect((await failureOf(postgres(asVisitor).open())).message).toMatch(/CREATE POLICY/);
    for (const table of TABLES)
      await sql(url, `CREATE POLICY shop ON ${table} TO ${anon} USING (true)`);
    expect(await (await opened(postgres(asVisitor))).save(write('A'))).toBe(true);
  });

  it('keep the policy that a released shop gave such a role, on the table that is new', async () => {
    const { url, anon, asVisitor } = await hosted();
    await sql(url, readFixture('4191444', 'books.sql.gz').toString());
    for (const table of TABLES.filter((name) => name !== 'pay_entries'))
      await sql(url, `CREATE POLICY shop ON ${table} TO ${anon} USING (true)`);
    await opened(postgres(url));
    const entries = { put: [{ list: 'l', at: 1, id: 'a' }], remove: [] };
    expect(await (await opened(postgres(asVisitor))).save(write('A', 1, { entries }))).toBe(true);
  });

  it("keep a released shop's run-time role working, once the owner has upgraded", async () => {
    const { url, asApp, asVisitor } = await hosted();
    await sql(url, readFixture('1f2fe90', 'books.sql.gz').toString());
    expect((await failureOf(postgres(asApp).open())).message).toMatch(
      /Start once as the role that owns/,
    );

    await opened(postgres(url));
    const store = await opened(postgres(asApp));
    const { revision } = (await store.load('pending'))!;
    expect(await store.save(write('pending', revision + 1, { newKeys: ['k'] }))).toBe(true);
    const entry = { list: 'l', at: 1, id: 'a' };
    for (const [step, entries] of [
      { put: [entry], remove: [] },
      { put: [], remove: [entry] },
    ].entries()) {
      expect(await store.save(write('pending', revision + 2 + step, { entries }))).toBe(true);
    }
    expect(await store.writeNote!('owner', 'shop', 'keep')).toBe('shop');
    expect(await store.listMethods('bank-customer')).toHaveLength(1);
    expect(await rowsSeen(asVisitor)).toEqual(Array(TABLES.length).fill(0));
  });
});

describe('TLS', () => {
  it('names the fix for each failure, and each fix opens', async ({ skip }) => {
    skip(!OPENSSL, 'openssl is not installed');
    const { url, certificate } = await startWithTls();
    const withCa = `sslrootcert=${encodeURIComponent(certificate)}`;
    const fixes = {
      '': /add sslmode=verify-full/,
      'sslmode=require': /sslrootcert=<that file>.*sslmode=no-verify/,
      [`sslmode=verify-full&${withCa}`]: /for another name.*sslmode=verify-ca&uselibpqcompat=true/,
      [`sslmode=verify-full&${withCa}.missing`]: /files that sslrootcert/,
    };
    for (const [query, fix] of Object.entries(fixes)) {
      const error = await failureOf(postgres(`${url}?${query}`).open());
      expect(error.message).toMatch(fix);
      expect(inspect(error, { depth: 9 })).not.toContain(new URL(url).password);
    }
    for (const query of ['sslmode=no-verify', `sslmode=verify-ca&uselibpqcompat=true&${withCa}`]) {
      expect(await (await opened(postgres(`${url}?${query}`))).countDue(0)).toBe(0);
    }
  });

  it('says when the server has none', async () => {
    const error = await failureOf(postgres(`${server().url}?sslmode=verify-full`).open());
    expect(error.message).toMatch(/sslmode=disable/);
  });
});

describe('behind PgBouncer', () => {
  it('notices in transaction mode that LISTEN is deaf, says so once, and polls', async ({
    skip,
  }) => {
    skip(!PGBOUNCER, 'pgbouncer is not installed');
    const url = await pooled(await server().createDatabase(), 'transaction');
    const [shop, other] = [
      await openShop({ store: postgres(url) }),
      await openShop({ store: postgres(url) }),
    ];
    const warn = vi.fn();
    await (await opened(postgres(url))).watch({ changed() {}, resync() {}, warn });
    // One change comes before it has noticed, and one after.
    for (const count of [0, 1]) {
      const buyer = await shop.buyer();
      const views = viewsOf(await buyer.request('GET', '/session/events'));
      expect((await views.next()).status).toBe('open');
      if (count > 0) await expect.poll(() => warn.mock.calls).toHaveLength(count);
      await other.pay.cancel(buyer.id);
      expect((await views.next()).status).toBe('canceled');
    }
    expect(warn.mock.calls).toEqual([[expect.stringMatching(/pooler in transaction mode/)]]);
    expect(await sql(url, 'SHOW lock_timeout')).toEqual([{ lock_timeout: '0' }]);
  });

  it('neither warns nor polls in session mode', async ({ skip }) => {
    skip(!PGBOUNCER, 'pgbouncer is not installed');
    const store = await opened(postgres(await pooled(await server().createDatabase(), 'session')));
    const watcher = { changed: vi.fn(), resync: vi.fn(), warn: vi.fn() };
    await store.watch(watcher);
    await sleep(1500);
    await store.save(write('A', 1, { announce: true }));
    await expect.poll(() => watcher.changed.mock.calls).toEqual([['A', 1]]);
    expect([watcher.warn.mock.calls, watcher.resync.mock.calls]).toEqual([[], []]);
  });
});
