import { setImmediate as tick } from 'node:timers/promises';
import { midtrans } from 'pay-elements/providers/midtrans';
import { stripe } from 'pay-elements/providers/stripe';
import { xendit } from 'pay-elements/providers/xendit';
import type { PayEvent, Store } from 'pay-elements/server';
import { sqlite } from 'pay-elements/stores/sqlite';
import { buildShop } from '../support/shop.js';
import type { Story } from './steps.js';
import { Witness } from './witness.js';

/** Two servers on one store, the simulators, and all that the shop has been told. */
export async function openWorld({ jobs, delays }: Story) {
  const shop = await buildShop();
  const { sandbox, servers } = shop;
  const broken: string[] = [];
  // Noted, not thrown: the server would catch an error from inside one of its own calls.
  const require = (holds: unknown, rule: string) => void (holds || broken.push(rule));

  let calls = 0;
  async function slowly<Result>(work: () => Promise<Result>) {
    const lag = async () => {
      for (let left = delays[calls++ % delays.length]; left > 0; left--) await tick();
    };
    await lag();
    return work().finally(lag);
  }

  const store = sqlite(':memory:');
  const slowStore: Store = Object.create(store);
  for (const name of ['open', 'load', 'loadByKey', 'save', 'claimDue']) {
    slowStore[name] = (...given) => slowly(() => store[name](...given));
  }
  slowStore.close = async () => undefined;

  const sessions: { id: string; orderId: string; token: string }[] = [];
  // With its signal already aborted, a call that gets no answer times out at once.
  const fetch = (url, init) =>
    slowly(() => sandbox.fetch(url, { ...init, signal: AbortSignal.abort() }));
  const witness = new Witness(require, async (orderId, reference) =>
    Boolean((await store.load(orderId))?.document.includes(reference)),
  );

  const handler = { failures: 0, afterWork: false, offered: new Map<string, string>() };
  /** Once for each id, in the order that the shop took them. */
  const events = new Map<string, PayEvent>();
  async function onEvent(event: PayEvent) {
    const text = JSON.stringify(event);
    require((handler.offered.get(event.id) ?? text) === text, 'rule 5: a retry is the same event');
    handler.offered.set(event.id, text);
    const fails = handler.failures-- > 0;
    if (!fails || handler.afterWork) events.set(event.id, event);
    await slowly(async () => undefined);
    if (fails) throw new Error('The shop is down.');
  }

  const quiet = () => undefined;
  const error = (fields, message) =>
    require(message.startsWith('onEvent'), `no error is logged: ${message} ${fields.error}`);
  while (servers.length < 2) {
    const providers = [
      midtrans({ ...sandbox.midtrans, fetch }),
      xendit({ ...sandbox.xendit, fetch }),
      stripe({ ...sandbox.stripe, fetch }),
    ];
    await shop.another({
      providers: providers.map((provider) => witness.watch(provider)),
      store: slowStore,
      logger: { info: quiet, warn: quiet, error },
      onEvent,
      jobs,
    });
  }

  const refundedThere = new Map<string, number>();
  const refundFailed = new Set<string>();
  return {
    servers,
    sandbox,
    sessions,
    handler,
    events,
    broken,
    require,
    /** By reference: what was refunded in the provider's dashboard. */
    refundedThere,
    /** The references that were ever charged back. */
    disputed: new Set<string>(),
    /** The references with a refund that failed after it had succeeded. */
    refundFailed,
    witness,
    /** `id` is absent for a refund from the dashboard. */
    noteFailedRefund(reference: string, amount: number, id?: string) {
      refundFailed.add(reference);
      if (id) witness.noteFailedRefund(id);
      else refundedThere.set(reference, refundedThere.get(reference)! - amount);
    },
    wait: shop.jump,
    async runJobs() {
      do await sandbox.idle();
      while ((await Promise.all(servers.map((pay) => pay.runJobs()))).some(({ ran }) => ran > 0));
    },
    /** Lets the work under way finish, so that the clock moves under no one. */
    async idle() {
      await sandbox.idle();
      for (const pay of servers) await pay.runJobs({ maxMs: 0 });
      await sandbox.idle();
    },
    async close() {
      await shop.close();
      await store.close();
    },
  };
}

export type World = Awaited<ReturnType<typeof openWorld>>;
