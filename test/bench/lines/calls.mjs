import { midtrans } from 'pay-elements/providers/midtrans';
import { startSandbox } from 'pay-elements/sandbox';
import { createPayServer } from 'pay-elements/server';
import { sqlite } from 'pay-elements/stores/sqlite';
import { MINUTE, saleOf } from '../support/orders.mjs';
import { atMost, number, printTable } from '../support/report.mjs';

export const title = 'provider calls and writes for a Midtrans QRIS sale paid after a minute';

/** A write is any change to the order's row: a save, or the scheduler's claim of it. */
function countingStore() {
  const store = sqlite(':memory:');
  const save = store.save.bind(store);
  const counted = Object.assign(store, { rowWrites: 0 });
  store.save = async (write) => (await save(write)) && ++counted.rowWrites > 0;
  for (const name of ['claimDue', 'claimQueued']) {
    const claim = store[name].bind(store);
    store[name] = async (...given) => {
      const claimed = await claim(...given);
      counted.rowWrites += claimed.length;
      return claimed;
    };
  }
  return counted;
}

export async function measure() {
  let now = Date.now();
  const clock = () => now;
  const publicUrl = 'https://shop.example/pay';
  const sandbox = await startSandbox({ clock, deliver: (request) => pay.fetch(request) });
  const store = countingStore();
  const events = [];
  const pay = await createPayServer({
    publicUrl,
    providers: [midtrans(sandbox.midtrans)],
    store,
    clock,
    // Like `background`, it starts a job in the write that causes it.
    jobs: 'inline',
    onEvent: ({ type }) => events.push(type),
  });
  async function pass(ms, step) {
    for (const end = now + ms; now < end;) {
      now += step;
      await pay.runJobs();
    }
  }
  const rows = [];
  let before = [0, 0];
  async function count(name, work) {
    await work();
    await sandbox.idle();
    const after = [sandbox.calls.length, store.rowWrites];
    rows.push([name, ...after.map((sum, at) => number(sum - before[at]))]);
    before = after;
  }

  await count('The session, its QR and the pending webhook', async () => {
    const { id } = await pay.createSession(saleOf('INV-1'));
    await pay.startAttempt(id, { method: 'qris' });
  });
  await count('The minute until the buyer pays', () => pass(MINUTE, 1000));
  await count('The settlement webhook, to onEvent', () => sandbox.pay(sandbox.payments()[0].id));
  await count('The next three days', () => pass(3 * 24 * 60 * MINUTE, MINUTE));
  await pay.close();
  await sandbox.close();
  if (events.join() !== 'session.paid') throw new Error(`The sale ended as [${events}].`);

  const [calls, writes] = before;
  printTable(['', 'Calls', 'Writes'], [...rows, ['One sale', number(calls), number(writes)]]);
  return [
    atMost('Provider calls for a sale', calls, 4, number),
    atMost('Writes for a sale', writes, 14, number),
  ];
}
