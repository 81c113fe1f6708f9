import { setTimeout as sleep } from 'node:timers/promises';
import { startSandbox, type Fault } from '../../src/testing/sandbox/index.js';
import { audit } from './audit.js';
import type { Backups } from './backups.js';
import { buy, openSession } from './buyers.js';
import { planOrders, randomFrom, REWINDABLE } from './plan.js';
import { Instance } from './processes.js';
import { startShop } from './shop.js';

const BUYERS_AT_ONCE = 16;
const DROPPED_SHARE = 0.1;
const REPEATED_SHARE = 0.1;
const ORDERS_PER_PROVIDER_FAULT = 16;
const FAULTS: Fault[] = ['timeout', 'lost', 'garbled', 'down', 'rate_limited'];
/** How long the instances get, once left in peace, to catch up. */
const SETTLE_MS = 360_000;
/** The share of the orders that are made before a backup, and paid between it and its restore. */
const REWOUND_SHARE = 0.15;

export interface Storm {
  database: string;
  instances: number;
  payments: number;
  kills: number;
  /** Crashes the database and starts it again. It comes with every fourth kill. */
  restartDatabase?(): Promise<void>;
  backups: Backups;
  seed: number;
}

async function inParallel<Item>(items: Item[], width: number, work: (item: Item) => unknown) {
  const queue = items.values();
  const lane = async () => {
    for (const item of queue) await work(item);
  };
  await Promise.all(Array.from({ length: width }, lane));
}

/** Takes payments while things are killed, lets it all settle, and audits the books. */
export async function weather(storm: Storm) {
  const startedAt = Date.now();
  const elapsed = () => Math.round((Date.now() - startedAt) / 1000);
  const random = randomFrom(storm.seed);
  const anyOf = <Item>(items: Item[]) => items[Math.floor(random() * items.length)];
  const orders = planOrders(storm.payments, random);
  const rewound = orders
    .filter(({ kind }) => REWINDABLE.includes(kind))
    .slice(0, Math.ceil(orders.length * REWOUND_SHARE));
  const others = orders.filter((order) => !rewound.includes(order));
  const counts = {
    kills: 0,
    restarts: 0,
    providerFaults: 0,
    dropped: 0,
    repeated: 0,
    missed: 0,
    rewound: 0,
  };
  const instances: Instance[] = [];
  let calm = false;

  // A webhook that finds its instance dead is not sent again, so only reconciliation can help.
  async function deliver(webhook: Request) {
    const luck = calm ? 1 : random();
    if (luck < DROPPED_SHARE) {
      counts.dropped += 1;
      return new Response();
    }
    if (luck < DROPPED_SHARE + REPEATED_SHARE) {
      counts.repeated += 1;
      anyOf(instances).deliver(webhook.clone()).catch(String);
    }
    const response = await anyOf(instances)
      .deliver(webhook)
      .catch(() => undefined);
    if (!response?.ok) counts.missed += 1;
    return response ?? Response.error();
  }

  const shop = await startShop(random);
  const sandbox = await startSandbox({ deliver });
  const noted = { paid: new Map<string, string>(), resolutions: new Map<string, string>() };
  const scene = { sandbox, anyInstance: () => anyOf(instances), ...noted };
  const books = () =>
    audit({ orders, payments: sandbox.payments(), ...noted, events: shop.events() });

  async function wreak() {
    const instance = anyOf(instances);
    counts.kills += 1;
    if (storm.restartDatabase && counts.kills % 4 === 2) {
      counts.restarts += 1;
      await storm.restartDatabase();
      await sleep(random() * 1000);
    }
    await instance.kill();
    await instance.start();
  }

  // Each blow is set off by an order, and lands while it and the others are under way. The next
  // order waits for the blow before, so that a fast machine cannot outrun them.
  const ordersPerKill = Math.floor(others.length / (storm.kills + 1));
  let havoc = Promise.resolve();
  async function serve(order: (typeof orders)[number]) {
    const place = others.indexOf(order) + 1;
    const before = havoc;
    if (place % ordersPerKill === 0 && place / ordersPerKill <= storm.kills) {
      havoc = before.then(() => sleep(random() * 300)).then(wreak);
      await before;
    }
    if (place % ORDERS_PER_PROVIDER_FAULT === 0) {
      sandbox.failNext('midtrans', FAULTS[counts.providerFaults++ % FAULTS.length]);
    }
    await buy(order, scene);
  }

  async function whileDown(work: () => Promise<void>) {
    await Promise.all(instances.map((instance) => instance.kill()));
    await work();
    await Promise.all(instances.map((instance) => instance.start()));
  }

  /** The backup has these orders' sessions, and none of their attempts, payments or events. */
  async function rewind() {
    const sessions = new Map<string, string>();
    await inParallel(rewound, BUYERS_AT_ONCE, async (order) => {
      sessions.set(order.orderId, (await openSession(order, scene)).id);
    });
    await whileDown(storm.backups.take);
    const since = sandbox.webhooks().length;
    await inParallel(rewound, BUYERS_AT_ONCE, (order) => buy(order, scene));
    await whileDown(storm.backups.restore);
    for (const id of sessions.values()) {
      const { attempts } = await instances[0].merchant('getSession', id);
      if (attempts?.length === 0) counts.rewound += 1;
    }
    // The merchant has the provider send its webhooks since the backup again.
    calm = true;
    await inParallel(sandbox.webhooks().slice(since), 20, async (webhook) => {
      while ((await sandbox.sendWebhook(webhook)) !== 200) await sleep(500);
    });
  }

  async function settle(done: () => unknown) {
    const deadline = Date.now() + SETTLE_MS;
    while (!(await done()) && Date.now() < deadline) await sleep(500);
  }

  try {
    const settings = { database: storm.database, midtrans: sandbox.midtrans, eventsUrl: shop.url };
    while (instances.length < storm.instances) {
      instances.push(await Instance.prepare({ ...settings, providerTimeoutMs: 5000 }));
    }
    await Promise.all(instances.map((instance) => instance.start()));
    await inParallel(others, BUYERS_AT_ONCE, serve);
    await havoc;
    await rewind();
    const payingSeconds = elapsed();
    sandbox.clearFaults();
    calm = true;
    await settle(() => {
      const { lost, wrong, countedTwice, madeUp } = books().faults;
      // Waiting can mend only the first two.
      return lost.length + wrong.length === 0 || countedTwice.length + madeUp.length > 0;
    });
    // Judged now, since the webhooks below would find what reconciliation had missed.
    const { lost } = books().faults;

    // Every webhook comes once more, newest first, which must change nothing.
    await inParallel(sandbox.webhooks().reverse(), 20, (webhook) => sandbox.sendWebhook(webhook));
    await settle(async () => (await instances[0].merchant('stats')).dueJobs === 0);
    const { totals } = await instances[0].merchant('report', { from: 0, to: Date.now() + 60_000 });
    for (const instance of instances) await instance.merchant('close');

    const { faults, verdicts } = books();
    const net = sandbox
      .payments()
      .reduce((sum, each) => sum + (each.paidAmount ?? 0) - each.refundedAmount, 0);
    if (Number(totals[0].net) !== net)
      faults.wrong.push(`the report has ${totals[0].net}, and the provider ${net}`);
    faults.lost = lost;
    faults.wrong.push(...shop.changed.map((id) => `${id} came again with other contents`));
    if (instances.some(({ crashes }) => crashes > 0)) faults.wrong.push('an instance crashed');
    if (counts.rewound === 0) faults.wrong.push('the restore lost nothing');
    if (scene.paid.size !== storm.payments) faults.wrong.push('not every payment was made');
    return {
      ...counts,
      faults,
      verdicts,
      orders: orders.length,
      webhooks: sandbox.webhooks().length,
      events: shop.events().length,
      deliveries: shop.deliveries(),
      payingSeconds,
      settlingSeconds: elapsed() - payingSeconds,
    };
  } finally {
    for (const instance of instances) await instance.remove();
    await sandbox.close();
    await shop.close();
  }
}
