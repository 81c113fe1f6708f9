import { AsyncLocalStorage } from 'node:async_hooks';
import { PayError } from '../../protocol/errors.js';
import { describeError } from '../log.js';
import { within } from '../../common/async.js';
import { Shop, type Edition } from './shop.js';

/** How long a call waits for newer options, which may turn out to be another shop's. */
const PEEK_MS = 3000;
const ASK_AGAIN_MS = 5000;
const GIVE_UP_MS = 60_000;

/** One call of `definePayServer`. */
export interface Definition {
  readonly number: number;
  makeEdition(): Promise<Omit<Edition, 'number' | 'discard'>>;
  reading?: Promise<Shop>;
  /** Known once its options have been made. */
  shop?: Shop;
  /** How many definitions there were when it was closed. */
  closedAt?: number;
}

/** Asks again while no answer comes, so that one request that hangs does not stop a shop for good. */
function firstAnswer<Answer>(ask: () => Promise<Answer>): Promise<Answer> {
  let timer: NodeJS.Timeout;
  const answer = new Promise<Answer>((resolve, reject) => {
    const askOnce = (): void => void ask().then(resolve, reject);
    timer = setInterval(askOnce, ASK_AGAIN_MS);
    askOnce();
  });
  return within(GIVE_UP_MS, answer, () => {
    const message = `definePayServer: its function gave no options in ${GIVE_UP_MS / 1000} s. Check what it waits for.`;
    throw new PayError('unavailable', message, 503);
  }).finally(() => clearInterval(timer));
}

/** Every definition of the process. Only its options can tell which shop one is for. */
export class Registry {
  private count = 0;
  private opening = 0;
  /** Closed ones stay, for their definitions that have not been read yet. */
  private readonly shops: Shop[] = [];
  private readonly unread = new Set<Definition>();
  private readonly peeks = new Map<Definition, Promise<unknown>>();
  /** Jobs must not inherit the request that happened to start them, such as Next's cache of fetches. */
  private readonly outsideRequests = AsyncLocalStorage.snapshot();

  define(makeEdition: Definition['makeEdition']): Definition {
    const definition: Definition = { number: ++this.count, makeEdition };
    this.unread.add(definition);
    // A server that runs must not go on retrying events with old code until someone calls. The
    // timer lets the rest of the module be evaluated first.
    if (this.shops.some((shop) => shop.inUse)) setTimeout(() => this.peek(definition)).unref();
    return definition;
  }

  /** The definition's shop, its server started with the newest options. */
  async open(definition: Definition): Promise<Shop> {
    if (definition.shop?.closed) return definition.shop;
    this.opening += 1;
    try {
      const shop = await this.read(definition);
      const mayBeNewer = (other: Definition): boolean =>
        other.number > definition.number && (other.shop ?? shop) === shop;
      for (const other of this.unread) if (mayBeNewer(other)) this.peek(other);
      for (const [other, peek] of [...this.peeks]) if (mayBeNewer(other)) await peek;
      await this.outsideRequests(() => shop.update());
      return shop;
    } finally {
      this.opening -= 1;
    }
  }

  /**
   * Closes the definition's shop for every definition so far, after `earlierCalls`. A later one
   * opens it anew. `onUnknown` hears why it could not be told whether a running shop is this one.
   */
  async close(
    definition: Definition,
    earlierCalls: Promise<unknown> | undefined,
    onUnknown: (error: unknown) => void,
  ): Promise<void> {
    definition.closedAt = this.count;
    const known = definition.shop;
    if (known) known.lastNumber = Math.min(known.lastNumber, this.count);
    await earlierCalls?.catch(() => undefined);
    const mayRun = this.opening > 0 || this.shops.some((shop) => shop.inUse);
    if (!definition.shop && mayRun) await this.read(definition).catch(onUnknown);
    this.unread.delete(definition);
    await definition.shop?.close();
  }

  private read(definition: Definition): Promise<Shop> {
    this.unread.delete(definition);
    return (definition.reading ??= this.outsideRequests(() =>
      firstAnswer(definition.makeEdition),
    ).then(
      (made) => this.file(definition, made),
      (error: unknown) => {
        definition.reading = undefined;
        throw error;
      },
    ));
  }

  private file(definition: Definition, made: Omit<Edition, 'number' | 'discard'>): Shop {
    if (definition.shop?.closed) return definition.shop;
    const discard = (): void => {
      definition.reading = undefined;
      this.unread.add(definition);
    };
    const edition: Edition = { ...made, number: definition.number, discard };
    const { number, closedAt = Infinity } = definition;
    // No shop spans a close: definitions from before it and from after it never meet.
    let shop = this.shops.find(
      (each) =>
        number <= each.lastNumber && each.newest.number <= closedAt && each.isMeantBy(edition),
    );
    if (shop) shop.take(edition);
    else this.shops.push((shop = new Shop(edition)));
    shop.lastNumber = Math.min(shop.lastNumber, closedAt);
    return (definition.shop = shop);
  }

  /** Brings newer options to a shop that is in use. It opens no other. */
  private peek(definition: Definition): void {
    if (!this.unread.has(definition)) return;
    // Options that cannot be made say so when their own server is used.
    const read = this.read(definition).catch(() => undefined);
    const peek = within(PEEK_MS, read, () => undefined).finally(() =>
      this.peeks.delete(definition),
    );
    this.peeks.set(definition, peek);
    void read.then(async (shop) => {
      if (!shop?.inUse) return;
      await this.outsideRequests(() => shop.update()).catch((error: unknown) => {
        const message = 'the newest options could not start, so the old ones still run the jobs';
        shop.newest.settings.logger.error({ error: describeError(error) }, message);
      });
    });
  }
}
