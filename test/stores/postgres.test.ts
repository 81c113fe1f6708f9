import { randomBytes } from 'node:crypto';
import { postgres } from 'pay-elements/stores/postgres';
import pg from 'pg';
import { describe, expect, it, onTestFinished } from 'vitest';
import { freePort, sql } from '../support/postgres.mjs';
import { openShop, viewsOf } from '../support/shop.js';
import { opened, usePostgres, watched, write } from './databases.js';

const server = usePostgres();
const OTHERS =
  'FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()';

function poolAt(connectionString: string, options = {}) {
  const pool = new pg.Pool({ connectionString, ...options });
  pool.on('error', () => undefined);
  onTestFinished(() => pool.end());
  return pool;
}

describe('opening', () => {
  it('refuses a newer schema, and keeps no connection', async () => {
    const url = await server().createDatabase();
    await (await opened(postgres(url))).close();
    await sql(url, 'UPDATE pay_schema SET version = 99');
    await expect(postgres(url).open()).rejects.toMatchObject({ code: 'schema_too_new' });
    await expect.poll(() => sql(url, `SELECT pid ${OTHERS}`)).toEqual([]);
  });

  it('says what is wrong without quoting the password', async () => {
    const urls = [server().port, await freePort()].map(
      (port) => `postgres://pay:hunter2@127.0.0.1:${port}/postgres`,
    );
    for (const url of urls) {
      const error = await postgres(url)
        .open()
        .catch((thrown) => thrown);
      expect(error.code).toBe('store_unavailable');
      expect(error.message).toMatch(/^(?!.*hunter2).*(password authentication|ECONNREFUSED)/);
    }
  });

  it.each(['', './pay.db', undefined, { connectionString: 'postgres://127.0.0.1/pay' }])(
    'refuses %j by name',
    (source: any) => expect(() => postgres(source)).toThrow(/give a URL .* or a pg.Pool/),
  );

  it('needs no right to create tables once they exist', async () => {
    const url = await server().createDatabase();
    await opened(postgres(url));
    await sql(
      url,
      `CREATE ROLE shop LOGIN PASSWORD 'shop'; REVOKE CREATE ON SCHEMA public FROM PUBLIC;
       GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA public TO shop`,
    );
    const store = await opened(postgres(url.replace(/\/\/.*@/, '//shop:shop@')));
    expect(await store.save(write('A', 1, { announce: true }))).toBe(true);
  });

  it('keeps to its own schema when another on the search path has the tables too', async () => {
    const url = await server().createDatabase();
    await (await opened(postgres(url))).save(write('A'));
    await sql(url, 'CREATE SCHEMA second');
    const pool = poolAt(url, { options: '-c search_path=second,public' });
    expect(await (await opened(postgres(pool))).load('A')).toBeUndefined();
  });
});

describe('a pool that is handed in', () => {
  it('is used, and left open with every connection given back', async () => {
    const pool = poolAt(await server().createDatabase(), { max: 2 });
    const store = await opened(postgres(pool));
    const heard = await watched(store);
    await store.save(write('A', 1, { announce: true }));
    await expect.poll(() => heard).toEqual(['A 1']);
    await store.close();
    expect(pool.totalCount).toBe(pool.idleCount);
    expect((await pool.query('SELECT order_id FROM pay_orders')).rows).toEqual([{ order_id: 'A' }]);
  });

  it('is refused if listening would take its only connection', () => {
    expect(() => postgres(poolAt(server().url, { max: 1 }))).toThrow(/at least 2/);
  });

  it('is told from a single client', () => {
    expect(() => postgres(new pg.Client(server().url) as any)).toThrow(/or a pg.Pool/);
  });
});

describe('calls that share a statement', () => {
  it('fail alone when PostgreSQL refuses their text', async () => {
    const store = await opened(postgres(await server().createDatabase()));
    const tooLong = write('B', 1, { newKeys: [randomBytes(5000).toString('hex')] });
    const results = await Promise.allSettled([
      ...[store.save(write('A')), store.save(tooLong)],
      ...[store.load('C'), store.load('\0')],
    ]);
    expect(results.map(({ status }) => status).join()).toBe(
      'fulfilled,rejected,fulfilled,rejected',
    );
  });
});

describe('a lost connection', () => {
  async function streaming() {
    const url = await server().createDatabase();
    const shop = await openShop({ store: postgres(url) });
    const buyer = await shop.buyer();
    const views = viewsOf(await buyer.request('GET', '/session/events'));
    expect((await views.next()).status).toBe('open');
    return { url, buyer, views };
  }

  it('catches a stream up on what happened while nothing was listening', async () => {
    const { url, buyer, views } = await streaming();
    const pool = poolAt(url, { application_name: 'other', idleTimeoutMillis: 0 });
    const other = await openShop({ store: postgres(pool) });
    await pool.query('SELECT 1');
    // Only the other instance's one open connection works until connections are let in again.
    const admit = (allow: boolean) =>
      sql(server().url, `ALTER DATABASE ${url.split('/').at(-1)} ALLOW_CONNECTIONS ${allow}`);
    await admit(false);
    const listening = `${OTHERS} AND query LIKE 'LISTEN%'`;
    expect((await pool.query(`SELECT pg_terminate_backend(pid) ${listening}`)).rowCount).toBe(1);
    await expect.poll(async () => (await pool.query(`SELECT 1 ${listening}`)).rowCount).toBe(0);
    await other.pay.cancel(buyer.id);
    await admit(true);
    expect((await views.next()).status).toBe('canceled');
  });

  it('answers 503 while the database is down, then goes on with the same stream', async () => {
    const { url, buyer, views } = await streaming();
    await server().crash();
    try {
      expect((await buyer.request('GET', '/session')).status).toBe(503);
    } finally {
      await server().start();
    }
    const other = await openShop({ store: postgres(url) });
    await other.pay.cancel(buyer.id);
    expect((await views.next()).status).toBe('canceled');
    expect((await buyer.view()).status).toBe('canceled');
  });
});
