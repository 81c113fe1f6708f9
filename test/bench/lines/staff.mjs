import { randomInt, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { startDatabases, STORE_NAMES } from '../support/databases.mjs';
import { connectTo, httpRequest } from '../support/load.mjs';
import { startTill } from '../support/midtrans-till.mjs';
import { newSerials, orderCopies } from '../support/orders.mjs';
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

export const title = 'finding, adding up and exporting, on a store ten times the size';

const DAY = 86_400_000;
const FIRST_DAY = Date.parse('2020-01-01T00:00:00+07:00');
const OPEN_CASES = 50;
const JSON_TYPE = { 'content-type': 'application/json' };

/** Spreads the copies over days of one size, each with its own buyer and number, and a few with a case. */
function varying(first, size, perDay) {
  return ({ sessions: [session] }, serial) => {
    const place = serial - first;
    const [attempt] = session.attempts;
    const at = FIRST_DAY + Math.floor((place * DAY) / perDay);
    const digits = String(serial * 7919).padStart(11, '0');
    session.createdAt = attempt.payments[0].paidAt = at;
    Object.assign(session.customer, {
      email: `buyer${serial}@example.com`,
      phone: `+628${digits}`,
    });
    attempt.accountNumber = `80770${[...digits].reverse().join('')}`;
    if (place % (size / OPEN_CASES) > 0) return;
    const { reference } = attempt;
    const money = { amount: '1000', currency: 'IDR' };
    session.cases = [
      { id: `case_${serial}`, type: 'refund_failed', at, reference, payment: 0, ...money },
    ];
  };
}

async function fill(databases, size, perDay) {
  const database = await databases.create();
  const serials = newSerials(size);
  const vary = varying(serials[0], size, perDay);
  const paid = await orderCopies({ stage: 'paid', method: 'va_bca', at: Date.now(), vary });
  await paid.store(database, serials, { dueAt: null, queue: undefined });
  if (database.kind === 'postgres') {
    const { sql } = await import('../../support/postgres.mjs');
    for (const chore of ['VACUUM ANALYZE', 'CHECKPOINT']) await sql(database.location, chore);
  }
  return {
    database,
    size,
    days: size / perDay,
    anyOrder: () => paid.order(serials[randomInt(size)]),
  };
}

const search = (keyOf) => [
  'listSessions',
  ({ anyOrder }) => {
    const {
      orderId,
      sessions: [session],
    } = anyOrder();
    return { q: keyOf({ orderId, ...session.customer, ...session.attempts[0] }) };
  },
];

const CALLS = {
  'First page': ['listSessions', () => ({})],
  'Search by order': search(({ orderId }) => orderId),
  'Search by reference': search(({ reference }) => reference),
  'Search by account number': search(({ accountNumber }) => accountNumber),
  'Search by e-mail': search(({ email }) => email),
  'Search by phone': search(({ phone }) => phone.replace('+62', '0')),
  'Search by amount': search(() => 'Rp 150.000'),
  'Open cases': ['listSessions', () => ({ hasCases: true })],
  "A day's report": [
    'report',
    ({ days }) => {
      const from = FIRST_DAY + randomInt(days) * DAY;
      return { from, to: from + DAY };
    },
  ],
};

async function timeCalls(shop, [name, inputFor], count) {
  const inputs = Array.from({ length: count }, () => inputFor(shop));
  const results = await shop.server.ask('timeCalls', { name, inputs });
  if (results.some(({ found }) => !found)) throw new Error(`${name} found nothing.`);
  return median(results.map(({ ms }) => ms));
}

/** Exports all of a store from a new process, while a buyer comes ten times a second. */
async function exportAll({ database, size, days }, keys, till) {
  const server = await startServer('pay', { database, keys });
  const line = await connectTo(server.port);
  const post = (path, body) => line.send(httpRequest('POST', path, JSON_TYPE, body));
  async function sellWhile(goesOn) {
    const durations = [];
    do {
      const started = performance.now();
      await till.sell(post, randomUUID().slice(0, 13));
      await server.ask('awaitPaid', 1);
      durations.push(performance.now() - started);
      await sleep(100);
    } while (goesOn(durations));
    return durations;
  }
  const usual = (await sellWhile(({ length }) => length < 80)).slice(30);

  const { token } = await server.ask('staffToken');
  const body = JSON.stringify({ token, from: FIRST_DAY, to: FIRST_DAY + days * DAY });
  const started = performance.now();
  let rows = -1;
  let isOver = false;
  const reading = (async () => {
    const response = await fetch(`http://127.0.0.1:${server.port}/pay/staff/export`, {
      method: 'POST',
      body,
    });
    for await (const bytes of response.body) {
      for (let at = -1; (at = bytes.indexOf(10, at + 1)) >= 0;) rows += 1;
    }
  })().finally(() => (isOver = true));
  const [meanwhile] = await Promise.all([sellWhile(() => !isOver), reading]);
  if (rows !== size) throw new Error(`The export has ${rows} rows of ${size}.`);
  const result = { usual, meanwhile, seconds: (performance.now() - started) / 1000 };
  const memory = (await server.ask('peakMemory')) / 2 ** 20;
  line.close();
  await server.stop();
  return { ...result, memory };
}

export async function measure({ quick, stores, profile }) {
  const [sizes, perDay] = quick ? [[500, 5000], 100] : [[100_000, 1_000_000], 2000];
  const till = await startTill('bench');
  const keys = { midtrans: { serverKey: 'bench', environment: 'sandbox', baseUrl: till.baseUrl } };
  const [table, verdicts] = [[], []];
  for (const kind of stores) {
    const add = (name, unit, cells, ratio, target) => {
      table.push([`${name}: ${STORE_NAMES[kind]}, ${unit}`, ...cells, ratio ? times(ratio) : '']);
      if (target) verdicts.push(atMost(`Staff. ${name}: ${STORE_NAMES[kind]}`, ratio, target));
    };
    const databases = await startDatabases(kind);
    const shops = [];
    for (const size of sizes) shops.push(await fill(databases, size, perDay));
    for (const shop of shops)
      shop.server = await startServer('pay', { database: shop.database, keys }, { profile });
    for (const [name, call] of Object.entries(CALLS)) {
      const turns = { rounds: quick ? 1 : 9, warmUps: 3 };
      const [small, large] = await takeTurns(shops, turns, (shop) =>
        timeCalls(shop, call, quick ? 3 : 40),
      );
      add(name, 'ms', [spread(small, 2), spread(large, 2)], median(large) / median(small), 1.3);
    }
    await Promise.all(shops.map(({ server }) => server.stop()));

    const exports = [];
    for (const shop of shops) exports.push(await exportAll(shop, keys, till));
    const [small, large] = exports;
    add(
      'Export',
      's',
      exports.map(({ seconds }) => number(seconds)),
    );
    add(
      'Peak memory of an export',
      'MB',
      exports.map(({ memory }) => number(memory)),
      large.memory / small.memory,
      1.2,
    );
    add(
      'A sale',
      'ms',
      exports.map(({ usual }) => spread(usual, 1)),
    );
    const slowdown = median(large.meanwhile) / median(large.usual);
    add(
      'A sale during an export, to its usual time',
      'ms',
      exports.map(({ meanwhile }) => spread(meanwhile, 1)),
      slowdown,
      2,
    );
    await databases.stop();
  }
  till.stop();
  printTable(['', ...sizes.map((size) => `${number(size)} sessions`), 'Ratio'], table);
  return verdicts;
}
