import type { Store } from '../../contract/store.js';
import type { Settings } from '../options.js';
import type { LivemodeOf } from '../rules/document.js';
import { Gateway } from './gateway.js';
import { Scheduler } from './jobs/scheduler.js';
import { Worker } from './jobs/worker.js';
import { Ledger } from './ledger.js';
import { Lifecycle } from './lifecycle.js';
import { Orders } from './orders.js';
import { Router } from './routing.js';
import { SavedMethodStore } from './saved-method-store.js';
import { StreamHub } from './streams.js';
import { Views } from './views.js';

/** The server's parts. Whatever uses them picks the ones that it needs. */
export interface Runtime {
  settings: Settings;
  store: Store;
  livemodeOf: LivemodeOf;
  ledger: Ledger;
  gateway: Gateway;
  savedMethods: SavedMethodStore;
  router: Router;
  worker: Worker;
  scheduler: Scheduler;
  orders: Orders;
  views: Views;
  streams: StreamHub;
  lifecycle: Lifecycle;
}

/** `livemode` is the store's, where that is known. */
export function createRuntime(settings: Settings, store: Store, livemode?: boolean): Runtime {
  const gateway = new Gateway(settings);
  const livemodeOf: LivemodeOf = (id) => gateway.provider(id ?? '')?.livemode ?? livemode;
  const ledger = new Ledger(store, settings.clock, livemodeOf, ({ write, order, warnings }) => {
    if (write.announce) streams.publish({ stored: write, order });
    for (const { fields, message } of warnings) settings.logger.once('warn', fields, message);
  });
  const savedMethods = new SavedMethodStore({ settings, store });
  const router = new Router({ settings, savedMethods });
  const worker = new Worker({ settings, store, ledger, gateway });
  const scheduler = new Scheduler({ settings, store, worker, gateway });
  const orders = new Orders({ settings, store, ledger, worker });
  const views = new Views({ settings, gateway, router });
  const streams: StreamHub = new StreamHub({ settings, store, orders, views });
  const lifecycle = new Lifecycle({ settings, store, worker, scheduler, streams });
  const parts = { ledger, gateway, savedMethods, router, worker, scheduler, orders, views };
  return { settings, store, livemodeOf, ...parts, streams, lifecycle };
}
