import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { startPostgres } from '../../support/postgres.mjs';
import { importerOf } from '../surface/sources.mjs';
import { fillBooks, parkEvents } from './orders.mjs';
import { lineOf, moneyIn, openShop, PUBLIC_URL, readBooks } from './shop.mjs';

/** Uses both stores, so that one record describes both. After `crash` it takes no write. */
function both(first, second) {
  let crashed = false;
  const store = { watch: (watcher) => first.watch(watcher) };
  for (const name of Object.getOwnPropertyNames(Object.getPrototypeOf(first))) {
    if (name in store || !(name in second)) continue;
    store[name] = async (...args) => {
      if (crashed && name === 'save') throw new Error('The process has died.');
      return (await Promise.all([first[name](...args), second[name](...args)]))[0];
    };
  }
  return { store, crash: () => void (crashed = true) };
}

/**
 * The release `write`s to a new database of each kind. Once those are copied, it opens one again
 * with a working handler, and `goOn` gives what there is to note. Gives the fixtures by name.
 */
async function record(release, name, { write, goOn }) {
  const load = importerOf(release);
  const [{ sqlite }, { postgres }, { ProviderError }, { startSandbox }] = await Promise.all(
    ['./stores/sqlite', './stores/postgres', './server', './sandbox'].map(load),
  );
  const folder = mkdtempSync(join(tmpdir(), 'pay-books-'));
  const path = join(folder, 'books.db');
  const server = await startPostgres({ fsync: false });
  const world = { now: Date.parse('2026-06-01T03:00:00Z'), payments: {} };
  let shop;
  const sandbox = await startSandbox({
    clock: () => world.now,
    deliver: (request) => shop.pay.fetch(request),
  });
  sandbox.connect(PUBLIC_URL);
  const open = async (options) =>
    (shop = await openShop(load, { sandbox, fetch: sandbox.fetch, world, ...options }));

  try {
    const { store, crash } = both(sqlite(path), postgres(server.url));
    const written = await write({
      open: (options) => open({ store, ...options }),
      sandbox,
      world,
      ProviderError,
      crash,
    });
    sandbox.dropWebhooks();
    await sandbox.idle();
    await shop.pay.close();

    const file = readFileSync(path);
    const dump = execFileSync('pg_dump', ['--inserts', '--no-owner', server.url], {
      encoding: 'utf8',
    })
      // Commands for psql, which a driver cannot send.
      .replace(/^\\(un)?restrict .*\n/gm, '');
    const notes = { world: structuredClone(world), answers: {}, events: [] };

    async function fetch(input, init) {
      const response = await sandbox.fetch(input, init);
      const line = lineOf(new Request(input, { method: init?.method }));
      notes.answers[line] = { status: response.status, body: await response.clone().text() };
      return response;
    }
    await open({ store: sqlite(path), fetch, onEvent: (event) => notes.events.push(event) });
    Object.assign(notes, await goOn({ ...shop, sandbox, world }, written));
    return {
      [`${name}.sqlite.gz`]: file,
      [`${name}.sql.gz`]: dump,
      [`${name}.json.gz`]: JSON.stringify(notes),
    };
  } finally {
    await Promise.all([shop?.pay.close(), sandbox.close()]);
    await server.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

/** An order in every state, with what the release reads of them and does next. */
export const recordBooks = (release) =>
  record(release, 'books', {
    async write({ open, ...rest }) {
      const [faults, handler] = [{}, { down: false }];
      const onEvent = () => handler.down && Promise.reject(new Error('The shop is down.'));
      return fillBooks({ shop: await open({ faults, onEvent }), faults, handler, ...rest });
    },
    async goOn({ pay, advance, sandbox, world }, { tokens, payable }) {
      const books = await readBooks(pay, tokens);
      for (const reference of payable) await sandbox.pay(reference);
      await advance(10);
      const moneyLater = moneyIn(await readBooks(pay, tokens));
      const paymentsLater = structuredClone(world.payments);
      await pay.capture(books.orders['gopay-hold']);
      return { tokens, books, moneyLater, paymentsLater };
    },
  });

/** What a process with no handler left, with the events that the release makes of it. */
export const recordParked = (release) =>
  record(release, 'parked', {
    write: async ({ open, world }) => parkEvents(await open(), world),
    goOn: ({ advance }) => advance(3 * 60),
  });
