import { BusyShop } from '../support/busy-shop.mjs';
import { MINUTE } from '../support/orders.mjs';
import { atLeast, atMost, number, printTable } from '../support/report.mjs';

export const title = 'seconds from payment to "paid" for 100 watching buyers, with no webhooks';

const CALLS_PER_MINUTE = 600;
/** The unwatched have what the other calls leave of two thirds of the allowance. */
const CHECKS_PER_MINUTE = 400;

async function withBuyers(abandoned, work) {
  const shop = await new BusyShop(CALLS_PER_MINUTE).open();
  await shop.abandon(abandoned);
  await shop.seatBuyers(100);
  // Until their checks are as far apart as they get.
  await shop.pass(6 * MINUTE, 2000);
  const result = await work(shop);
  if (shop.busiestMinute > CALLS_PER_MINUTE) throw new Error('The allowance was overdrawn.');
  await shop.close();
  return result;
}

const isUnwatched = ({ orderId }) => orderId.startsWith('left');

async function behindAbandoned(shop) {
  const [since, minutes] = [shop.now, 75];
  await shop.pass(minutes * MINUTE, 5000);
  const calls = shop.callsSince(since);
  const unwatched = calls.filter(isUnwatched).length;
  const share = minutes * CHECKS_PER_MINUTE - (calls.length - unwatched);
  const lastCalls = new Map();
  let longestGap = 0;
  for (const { orderId, at } of shop.calls.filter(isUnwatched)) {
    longestGap = Math.max(longestGap, at - (lastCalls.get(orderId) ?? at));
    lastCalls.set(orderId, at);
  }
  shop.payAll('after a check');
  return { wait: await shop.slowestWait(), used: unwatched / share, longestGap };
}

const afterFault = (fault) => async (shop) => {
  shop.fault = fault;
  shop.payAll();
  await shop.pass(45 * MINUTE, 5000);
  shop.fault = undefined;
  return shop.slowestWait();
};

const behindEvents = (kind, count) => async (shop) => {
  await shop.addEvents(kind, count);
  // A second of the fake clock gets at most a second's work, as it would on the real one.
  shop.maxMs = 1000;
  shop.payAll('after a check');
  return shop.slowestWait();
};

/** The buyers come, and pay, while the numbers are so new that anyone might be watching them. */
async function afterRush(abandoned) {
  const shop = await new BusyShop(CALLS_PER_MINUTE).open();
  await shop.abandon(abandoned, 10_000);
  await shop.seatBuyers(100);
  shop.payAll();
  const wait = await shop.slowestWait();
  await shop.close();
  return wait;
}

export async function measure({ quick }) {
  const [abandoned, events] = quick ? [1000, 1000] : [10_000, 20_000];
  const { wait, used, longestGap } = await withBuyers(abandoned, behindAbandoned);
  const waits = [
    [`With ${number(abandoned)} abandoned account numbers`, wait],
    ['With as many that were left seconds ago', await afterRush(abandoned)],
    [
      'From the end of 45 minutes of outage',
      await withBuyers(abandoned, afterFault('unavailable')),
    ],
    ['From the end of 45 minutes of 429s', await withBuyers(abandoned, afterFault('rate_limited'))],
    [
      `With ${number(events)} events that fail`,
      await withBuyers(0, behindEvents('failing', events)),
    ],
    [
      `With ${number(events)} events that hang`,
      await withBuyers(0, behindEvents('hanging', events)),
    ],
  ];
  printTable(
    ['', 'Seconds'],
    [...waits, ['Between two checks of an abandoned number', longestGap / 1000]].map(
      ([name, seconds]) => [name, number(seconds)],
    ),
  );
  const percent = (share) => `${number(share * 100)}%`;
  return [
    ...waits.map(([name, seconds]) => atMost(name, seconds, 30, number)),
    atLeast("Of the unwatched attempts' share, used", used, 0.9, percent),
  ];
}
