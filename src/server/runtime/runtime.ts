import type { Store } from '../../contract/store.js';
import type { Settings } from '../options.js';
import type { LivemodeOf } from '../rules/document.js';
import type { Base } from './base.js';
import { Feeds } from './feeds.js';
import { Gateway } from './gateway.js';
import { Indexer } from './indexer.js';
import { Scheduler } from './jobs/scheduler.js';
import { Worker } from './jobs/worker.js';
import { OrderWriter } from './order-writer.js';
import { Lifecycle } from './lifecycle.js';
import { Orders } from './orders.js';
import { Candidates } from './candidates.js';
import { SavedMethodStore } from './saved-method-store.js';
import { StreamHub } from './streams.js';
import { Views } from './views.js';

/** The server's parts. */
export interface Runtime extends Base {
  livemodeOf: LivemodeOf;
  writer: OrderWriter;
  gateway: Gateway;
  savedMethods: SavedMethodStore;
  candidates: Candidates;
  worker: Worker;
  scheduler: Scheduler;
  indexer: Indexer;
  orders: Orders;
  views: Views;
  streams: StreamHub;
  feeds: Feeds;
  lifecycle: Lifecycle;
}

/** `livemode` is the store's, where that is known. */
export function createRuntime(settings: Settings, store: Store, livemode?: boolean): Runtime {
  const gateway = new Gateway(settings);
  const livemodeOf: LivemodeOf = (id) => gateway.provider(id ?? '')?.livemode ?? livemode;
  const writer = new OrderWriter(store, settings.clock, livemodeOf, (revision) => {
    const { write, order, warnings } = revision;
    streams.publish({ stored: write, order }, write);
    for (const { fields, message } of warnings) settings.logger.once('warn', fields, message);
  });
  const base = { settings, store, livemodeOf, gateway, writer };
  const savedMethods = new SavedMethodStore(base);
  const candidates = new Candidates({ ...base, savedMethods });
  const worker = new Worker(base);
  const scheduler = new Scheduler({ ...base, worker });
  const orders = new Orders({ ...base, worker });
  const views = new Views({ ...base, candidates });
  const streams: StreamHub = new StreamHub({ ...base, orders, views });
  const feeds = new Feeds({ ...base, streams });
  const indexer = new Indexer({ ...base, worker });
  const running = { worker, scheduler, indexer, streams, feeds };
  const lifecycle = new Lifecycle({ ...base, ...running });
  return { ...base, ...running, savedMethods, candidates, orders, views, lifecycle };
}
