import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import type {
  Call,
  MethodOffer,
  Outcome,
  Provider,
  ProviderAttempt,
  ProviderData,
} from '../../contract/provider.js';
import { fromMinor, toMinor } from '../../protocol/money.js';
import {
  createPayServer,
  type AttemptInput,
  type PayEvent,
  type FullPayServer,
  type Session,
  type SessionInput,
} from '../../server/index.js';
import { sqlite } from '../../stores/sqlite/index.js';
import {
  startSandbox,
  type PayOptions,
  type Sandbox,
  type SimulatorHooks,
} from '../sandbox/index.js';
import type { CaseName, ConformanceTarget } from './target.js';
import type { LookUp, Tamper } from './wire.js';

export const MINUTE: number = 60_000;
/** By then a routine check has come, however it was thinned out. */
export const FIRST_CHECK_MS: number = 56_000;
export const SESSION_LIFE_MS: number = 120 * MINUTE;

// Never dialled: webhooks go straight to the server's handler.
const PUBLIC_URL = 'https://shop.example/pay';

/** A session with a live attempt. */
export interface Order {
  id: string;
  reference: string;
}

/** A real server, an adapter and its simulator, on a clock that only the case moves. */
export class Bench {
  sandbox!: Sandbox;
  pay!: FullPayServer;
  provider!: Provider;
  /** Stands between the simulator and the adapter. */
  tamper?: Tamper;
  /** Answers in the simulator's place. */
  standIn?: typeof fetch;
  readonly lookUps: LookUp[] = [];
  private readonly lookingUp = new AsyncLocalStorage<LookUp>();
  /** What the server logged, which is where an adapter's errors end up. */
  readonly warnings = new Set<string>();
  private readonly events: PayEvent[] = [];
  now = Date.now();
  private orders = 0;
  private readonly sessionIds: string[] = [];

  constructor(readonly target: ConformanceTarget) {}

  async open(): Promise<void> {
    const clock = (): number => this.now;
    this.sandbox = await startSandbox({ clock, deliver: (request) => this.pay.fetch(request) });
    this.sandbox.connect(PUBLIC_URL);
    this.provider = this.target.provider(this.sandbox, async (input, init) => {
      const reply = await (this.standIn ?? this.sandbox.fetch)(input, init);
      const request = { method: init?.method ?? 'GET', lookUp: this.lookingUp.getStore() };
      return this.tamper?.(reply, request) ?? reply;
    });
    const keep = (fields: object, message: string): void =>
      void this.warnings.add(`${message}: ${JSON.stringify(fields)}`);
    this.pay = await createPayServer({
      publicUrl: PUBLIC_URL,
      providers: [this.watched()],
      store: sqlite(':memory:'),
      onEvent: (event) => void this.events.push(event),
      logger: { info: () => undefined, warn: keep, error: keep },
      jobs: 'manual',
      clock,
    });
  }

  /** Calls the adapter's `status`, so that `tamper` can tell whose replies it is given. */
  lookUp(attempt: ProviderAttempt, call: Call, hint?: ProviderData): Promise<Outcome> {
    const lookUp = { attempt: structuredClone(attempt), hint, replies: 0 };
    this.lookUps.push(lookUp);
    return this.lookingUp.run(lookUp, () => this.provider.status(attempt, call, hint));
  }

  /** The adapter, which may be an instance of a class, with `lookUp` as its `status`. */
  private watched(): Provider {
    return new Proxy({} as Provider, {
      has: (_, name) => name in this.provider,
      get: (_, name): unknown => {
        if (name === 'status') return this.lookUp.bind(this);
        const value: unknown = Reflect.get(this.provider, name);
        return typeof value === 'function' ? value.bind(this.provider) : value;
      },
    });
  }

  async close(): Promise<void> {
    await this.sandbox?.close();
    await this.pay?.close();
  }

  get call(): Call {
    return { signal: new AbortController().signal, now: this.now };
  }

  get hooks(): SimulatorHooks<unknown> {
    return this.sandbox.hooks(this.provider.id);
  }

  get input(): AttemptInput {
    return { method: this.target.method, details: this.target.details };
  }

  get offer(): MethodOffer | undefined {
    const { method, currency } = this.target;
    return this.provider
      .methods({ amount: this.amount(), currency })
      .find(({ id }) => id === method);
  }

  /** The target's amount, or a share of it, as the server spells amounts. */
  amount(share: number = 1): string {
    const { amount, currency } = this.target;
    return fromMinor(Math.ceil(toMinor(amount, currency) * share), currency);
  }

  async createSession(more?: Partial<SessionInput>): Promise<string> {
    const { amount, currency } = this.target;
    const orderId = `ORDER-${++this.orders}`;
    const expiresIn = SESSION_LIFE_MS / 1000;
    const customer = { name: 'Test Buyer', email: 'buyer@example.com' };
    const input = { orderId, amount, currency, expiresIn, customer, ...more };
    const { id } = await this.pay.createSession(input);
    this.sessionIds.push(id);
    return id;
  }

  /** Starts an attempt, in a new session unless one is given. */
  async start(sessionId?: string): Promise<Order> {
    const id = sessionId ?? (await this.createSession());
    const { attempt } = await this.pay.startAttempt(id, this.input);
    assert.equal(attempt?.status, 'pending', 'A new attempt must be pending.');
    assert.ok(attempt.action, 'A new attempt must tell the buyer what to do.');
    await this.settle();
    return { id, reference: (await this.session({ id })).attempt?.reference ?? '' };
  }

  async session({ id }: { id: string }): Promise<Session> {
    const session = await this.pay.getSession(id);
    assert.ok(session);
    return session;
  }

  /** Of one order, or else of all. */
  eventsOf<Type extends PayEvent['type']>(
    type: Type,
    order?: Order,
  ): (PayEvent & { type: Type })[] {
    return this.events
      .filter((event) => !order || event.session.id === order.id)
      .filter((event): event is PayEvent & { type: Type } => event.type === type);
  }

  logged(...texts: string[]): boolean {
    return [...this.warnings].some((line) => texts.every((text) => line.includes(text)));
  }

  /** Runs all that is due, without moving the clock. */
  async settle(): Promise<void> {
    // Reading the ledger is what expires its payments.
    this.sandbox.payments();
    // A job can cause a webhook, and a webhook a job.
    for (let round = 0; round < 2; round++) {
      await this.sandbox.idle();
      await this.pay.runJobs();
    }
  }

  /** Lets time pass, in steps that double so that quick and slow jobs both get turns. */
  async pass(ms: number, firstStep: number = 2000): Promise<void> {
    const end = this.now + ms;
    await this.settle();
    for (let step = firstStep; this.now < end; step *= 2) {
      this.now = Math.min(this.now + step, end);
      await this.settle();
    }
    if (this.provider.limits?.sparseChecks) await this.askAboutOpenOrders();
  }

  /** Stands in for the routine checks that a provider with sparse ones does not get. */
  private async askAboutOpenOrders(): Promise<void> {
    for (const id of this.sessionIds) {
      const { status } = await this.session({ id });
      if (status === 'open') await this.pay.refresh(id).catch(() => undefined);
    }
    await this.settle();
  }

  async expectPaidOnce(order: Order): Promise<void> {
    assert.equal((await this.session(order)).status, 'paid');
    assert.equal(this.eventsOf('session.paid', order).length, 1, 'There must be one session.paid.');
    const reasons = this.eventsOf('payment.unexpected').map(({ reason }) => reason);
    assert.deepEqual(reasons, [], 'No payment may be unexpected.');
  }

  async payAndExpectPaid(order: Order, options?: PayOptions): Promise<void> {
    await this.sandbox.pay(order.reference, options);
    await this.settle();
    await this.expectPaidOnce(order);
  }
}

export type Cases = Partial<Record<CaseName, (bench: Bench) => Promise<void>>>;
