import type { Store } from '../../contract/store.js';
import type { Settings } from '../options.js';
import type { LivemodeOf } from '../rules/document.js';
import { Gateway } from './gateway.js';
import { Scheduler } from './jobs/scheduler.js';
import { Worker } from './jobs/worker.js';
import { OrderWriter } from './order-writer.js';
import { Lifecycle } from './lifecycle.js';
import { Orders } from './orders.js';
import { Candidates } from './candidates.js';
import { SavedMethodStore } from './saved-method-store.js';
import { StreamHub } from './streams.js';
import { Views } from './views.js';

/** The server's parts. The layers above pick the ones that they use. */
export interface Runtime {
  settings: Settings;
  store: Store;
  livemodeOf: LivemodeOf;
  writer: OrderWriter;
  gateway: Gateway;
  savedMethods: SavedMethodStore;
  candidates: Candidates;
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
  const writer = new OrderWriter(
    store,
    settings.clock,
    livemodeOf,
    ({ write, order, warnings }) => {
      if (write.announce) streams.publish({ stored: write, order });
      for (const { fields, message } of warnings) settings.logger.once('warn', fields, message);
    },
  );
  const savedMethods = new SavedMethodStore({ settings, store });
  const candidates = new Candidates({ settings, savedMethods });
  const worker = new Worker({ settings, store, writer, gateway });
  const scheduler = new Scheduler({ settings, store, worker, gateway });
  const orders = new Orders({ settings, store, writer, worker });
  const views = new Views({ settings, gateway, candidates });
  const streams: StreamHub = new StreamHub({ settings, store, orders, views });
  const lifecycle = new Lifecycle({ settings, store, worker, scheduler, streams });
  const parts = { writer, gateway, savedMethods, candidates, worker, scheduler, orders, views };
  return { settings, store, livemodeOf, ...parts, streams, lifecycle };
}
