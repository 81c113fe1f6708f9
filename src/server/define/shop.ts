import { resolve } from 'node:path';
import type { Store } from '../../contract/store.js';
import { describeError } from '../log.js';
import type { Settings } from '../options.js';
import type { FullPayServer } from '../calls.js';

/** The options that one call of `definePayServer` gave. */
export interface Edition {
  /** Higher for a later call. */
  number: number;
  settings: Settings;
  /** Its store's file, when the options name no store. */
  defaultFile?: string;
  /** Starts a server on these options, with the copy of the library that they came from. */
  open(store?: Store): Promise<FullPayServer>;
  /** Has the options made anew at the next use. */
  discard(): void;
}

const isLive = ({ settings }: Edition): boolean =>
  settings.providers.some(({ livemode }) => livemode);

/** What two shops seldom share. */
const marksOf = ({ settings, defaultFile }: Edition): { store?: string; merchant?: string } => ({
  store: defaultFile ? resolve(defaultFile) : settings.store?.location,
  merchant: settings.merchant?.name,
});

/** A shop's one server in this process, which gives way to a new one when its options change. */
export class Shop {
  /** Read it in the same turn as the call to it: one that has given way takes no new request. */
  server?: FullPayServer;
  /** Once it is to close: the number of the last definition that it may take. */
  lastNumber: number = Infinity;
  private drained = false;
  private running?: { edition: Edition; store?: Store };
  private starting?: Promise<void>;
  private retiring: Promise<unknown> = Promise.resolve();
  private closing?: Promise<void>;

  constructor(public newest: Edition) {}

  get inUse(): boolean {
    return !this.drained && !!(this.server ?? this.starting);
  }

  get closed(): boolean {
    return !!this.closing;
  }

  /** Goes by the rules for whose a store is. */
  isMeantBy(edition: Edition): boolean {
    const [ours, theirs] = [this.newest.settings, edition.settings];
    if (ours.shopId && theirs.shopId) return ours.shopId === theirs.shopId;
    if (ours.publicUrl === theirs.publicUrl) return true;
    // While testing, a tunnel or a free port gives one shop a new host.
    return (
      !!edition.defaultFile &&
      edition.defaultFile === this.newest.defaultFile &&
      ![edition, this.newest].some(isLive) &&
      new URL(ours.publicUrl).pathname === new URL(theirs.publicUrl).pathname
    );
  }

  take(edition: Edition): void {
    const [was, now] =
      edition.number >= this.newest.number ? [this.newest, edition] : [edition, this.newest];
    this.newest = now;
    const fields = { publicUrl: now.settings.publicUrl, was: marksOf(was), now: marksOf(now) };
    if (was.number === now.number || JSON.stringify(fields.was) === JSON.stringify(fields.now))
      return;
    const message =
      'a later definePayServer has taken this shop over, with another store or merchant. If they are two shops, give each its own publicUrl and shopId';
    // A hot reload may well rename the shop, and on the same store no order is lost.
    now.settings.logger[fields.was.store === fields.now.store ? 'info' : 'warn'](fields, message);
  }

  /** Resolves when the server has the newest options. Calls that overlap share one start. */
  async update(): Promise<void> {
    while (!this.closing && this.running?.edition !== this.newest) {
      await (this.starting ??= this.start(this.newest).finally(() => (this.starting = undefined)));
    }
  }

  close(): Promise<void> {
    return (this.closing ??= this.drain());
  }

  /** The new server opens before the old one closes, so no call waits for a slow `onEvent`. */
  private async start(edition: Edition): Promise<void> {
    const store = this.storeFor(edition);
    const old = this.server;
    try {
      this.server = await edition.open(store);
    } catch (error) {
      edition.discard();
      throw error;
    }
    this.running = { edition, store };
    const retired = old?.close().catch((error: unknown) => {
      edition.settings.logger.error({ error: describeError(error) }, 'old server did not close');
    });
    this.retiring = Promise.all([this.retiring, retired]).then(() => undefined);
  }

  private storeFor(edition: Edition): Store | undefined {
    const { store } = edition.settings;
    const { running } = this;
    const carriesOn =
      store?.inMemory && running?.store?.inMemory && isLive(edition) === isLive(running.edition);
    return carriesOn ? running.store : store;
  }

  private async drain(): Promise<void> {
    await this.starting?.catch(() => undefined);
    await Promise.all([this.retiring, this.server?.close()]).finally(() => (this.drained = true));
  }
}
