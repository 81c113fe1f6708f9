import { setTimeout as sleep } from 'node:timers/promises';
import { startDatabases } from '../support/databases.mjs';
import { AT_ONCE, connectTo, httpRequest } from '../support/load.mjs';
import { startTill } from '../support/midtrans-till.mjs';
import { MINUTE } from '../support/orders.mjs';
import { startServer } from '../support/processes.mjs';
import { atLeast, atMost, number, printTable } from '../support/report.mjs';

export const title = 'whole Midtrans QRIS sales a second, on PostgreSQL with two instances';

const SERVER_KEY = 'bench';
const JSON_TYPE = { 'content-type': 'application/json' };

/** One buyer after another. Each step goes to the other instance than the step before. */
async function sell(servers, till, lane, isOver) {
  const lines = await Promise.all(servers.map(({ port }) => connectTo(port)));
  let steps = lane;
  const post = (path, body) => lines[steps++ % 2].send(httpRequest('POST', path, JSON_TYPE, body));
  for (let serial = 0; !isOver(); serial++) {
    await till.sell(post, `INV-${lane}-${serial}`);
  }
  for (const line of lines) line.close();
}

export async function measure({ quick, profile }) {
  const periodMs = quick ? 2000 : MINUTE;
  const databases = await startDatabases('postgres');
  const database = await databases.create();
  const till = await startTill(SERVER_KEY);
  const keys = {
    midtrans: { serverKey: SERVER_KEY, environment: 'sandbox', baseUrl: till.baseUrl },
  };
  const servers = [];
  while (servers.length < 2)
    servers.push(await startServer('pay', { database, keys }, { profile }));
  const sum = async (command, pick = (value) => value) =>
    (await Promise.all(servers.map(({ ask }) => ask(command)))).reduce(
      (all, each) => all + pick(each),
      0,
    );

  let over = false;
  const lanes = Array.from({ length: AT_ONCE }, (_, lane) => sell(servers, till, lane, () => over));
  // A cold first minute would flatter the last.
  await sleep(periodMs / 12);
  await sum('takePaid');
  const periods = [];
  for (let started = performance.now(); periods.length < 5;) {
    await Promise.race([sleep(periodMs), ...lanes]);
    const paid = await sum('takePaid');
    const rate = (paid * 1000) / (performance.now() - started);
    started = performance.now();
    const { dueJobs } = await servers[0].ask('stats');
    periods.push({ rate, dueJobs, heap: await sum('memory', ({ heap }) => heap) });
  }
  over = true;
  await Promise.all(lanes);
  await Promise.all(servers.map(({ stop }) => stop()));
  till.stop();
  await databases.stop();

  printTable(
    ['Minute', 'Sales a second', 'Jobs due', 'Heap of both, MB'],
    periods.map(({ rate, dueJobs, heap }, at) => [
      `${at + 1}`,
      number(rate),
      number(dueJobs),
      number(heap / 1e6, 1),
    ]),
  );
  const [first, last] = [periods[0], periods.at(-1)];
  return [
    atLeast('Sales a second: the last minute to the first', last.rate / first.rate, 0.9),
    atMost('Sales: jobs due at the end', last.dueJobs, AT_ONCE, number),
    atMost('Sales: heap at the end to the first minute', last.heap / first.heap, 1.2),
  ];
}
