import { postgres } from 'pay-elements/stores/postgres';
import { sqlite } from 'pay-elements/stores/sqlite';
import pg from 'pg';
import { expect, it, onTestFinished, vi } from 'vitest';
import { sql } from '../support/postgres.mjs';
import {
  failureOf,
  opened,
  range,
  temporaryFile,
  usePostgres,
  watched,
  write,
} from './databases.js';

const server = usePostgres();

let roles = 0;
async function limitedTo(connections: number) {
  const [name, admin] = [`limited_${++roles}`, await server().createDatabase()];
  await sql(admin, `CREATE ROLE ${name} LOGIN PASSWORD 'x' CONNECTION LIMIT ${connections}`);
  await sql(admin, `CREATE DATABASE ${name} OWNER ${name}`);
  return Object.assign(new URL(admin), { username: name, password: 'x', pathname: name }).href;
}

const burst = (store) =>
  Promise.all(range(30).map(async (at) => (await store.countDue(0), store.save(write(`${at}`)))));

it.each([1, 3])('with room for %i connections, calls share them', async (connections) => {
  const store = await opened(postgres(await limitedTo(connections)));
  const heard = await watched(store);
  expect(await burst(store)).toEqual(Array(30).fill(true));
  heard.length = 0;
  await store.save(write('A', 1, { announce: true }));
  await expect.poll(() => heard[0]).toMatch(/A 1|resync/);
});

it('opens no more connections than poolSize', async () => {
  const url = await server().createDatabase();
  await burst(await opened(postgres(url, { poolSize: 2 })));
  const others = `SELECT FROM pg_stat_activity WHERE datname = current_database()
    AND backend_type = 'client backend' AND pid <> pg_backend_pid()`;
  expect(await sql(url, others)).toHaveLength(2);
});

it.each([
  ['postgres://127.0.0.1/shop', { poolSize: 1 }, /whole number from 2/],
  ['postgres://127.0.0.1/shop', { max: 5 }, /no option "max"/],
  [{ connect() {} }, { poolSize: 5 }, /your own pool a max/],
])('refuses %j with %j', (source: any, options: any, words) => {
  expect(() => postgres(source, options)).toThrow(words);
});

it('says where it is without its password', () => {
  expect(postgres('postgres://shop:se@cret@127.0.0.1:1/a?password=b@c').location).toBe(
    '127.0.0.1:1/a',
  );
});

it('times out on a driver that ignores query_timeout, and ends that connection', async () => {
  const url = await server().createDatabase();
  class OldClient extends pg.Client {
    query({ query_timeout, ...query }: any, ...rest): any {
      return (super.query as any)(query, ...rest);
    }
  }
  const pool = new pg.Pool({ connectionString: url, Client: OldClient });
  onTestFinished(() => pool.end());
  const store = await opened(postgres(pool));
  const other = new pg.Client(url);
  await other.connect();
  onTestFinished(() => other.end());
  await other.query('BEGIN; LOCK pay_orders');
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  const failure = failureOf(store.countDue(0));
  await vi.advanceTimersByTimeAsync(16_000);
  expect((await failure).message).toMatch(/timeout/);
  expect(pool.totalCount).toBe(0);
});

it.each([
  ['SQLite', async () => sqlite(temporaryFile())],
  ['PostgreSQL', async () => postgres(await server().createDatabase())],
])('%s ends one watch at its signal, and keeps the others', async (_, make) => {
  const store = await opened(await make());
  const [stop, changed] = [new AbortController(), vi.fn()];
  await store.watch({ changed, resync() {}, signal: stop.signal });
  await store.watch({ changed, resync() {}, signal: AbortSignal.abort() });
  const heard = await watched(store);
  stop.abort();
  await store.save(write('A', 1, { announce: true }));
  await expect.poll(() => heard).toEqual(['A 1']);
  expect(changed).not.toHaveBeenCalled();
});
