import { createPayServer, ProviderError } from 'pay-elements/server';
import { sqlite } from 'pay-elements/stores/sqlite';

const PUBLIC_URL = 'http://127.0.0.1/pay';
const SECOND = 1000;
const MINUTE = 60 * SECOND;
const POLL_MS = 10 * SECOND;
const GIVE_UP_MS = 60 * MINUTE;

/** A shop on a fake clock, whose provider sends no webhooks and takes only so many calls. */
export class BusyShop {
  now = Date.parse('2026-06-01T03:00:00Z');
  /** Each call to the provider: `{ at, orderId }`. */
  calls = [];
  /** The kind of `ProviderError` that every status call gets. */
  fault = undefined;
  buyers = [];
  /** The real time that one pass may take. */
  maxMs = undefined;
  #paidAt = new Map();
  #paysAfterCheck = new Set();
  #hung = [];

  constructor(callsPerMinute, store = sqlite(':memory:')) {
    Object.assign(this, { callsPerMinute, store });
  }

  #provider(callsPerMinute) {
    const status = async ({ orderId, amount, currency }) => {
      this.calls.push({ at: this.now, orderId });
      if (this.fault) throw new ProviderError(this.fault, 'Not now.');
      if (this.#paidAt.has(orderId)) return { status: 'paid', amount, currency };
      if (this.#paysAfterCheck.has(orderId)) this.#paidAt.set(orderId, this.now);
      return { status: 'pending' };
    };
    const create = async ({ orderId }) => {
      if (callsPerMinute) this.calls.push({ at: this.now, orderId });
      return { status: 'pending', action: { type: 'code', number: '1' } };
    };
    const methods = () => [{ id: 'va_bca', kind: 'va' }];
    return { id: 'bank', livemode: false, limits: { callsPerMinute }, methods, create, status };
  }

  #server(callsPerMinute) {
    return createPayServer({
      publicUrl: PUBLIC_URL,
      providers: [this.#provider(callsPerMinute)],
      store: this.store,
      clock: () => this.now,
      jobs: 'manual',
      logger: { info() {}, warn() {}, error() {} },
      onEvent: ({ session }) => {
        if (session.orderId.startsWith('failing')) throw new Error('The shop is down.');
        if (session.orderId.startsWith('hanging'))
          return new Promise((end) => this.#hung?.push(end) ?? end());
      },
    });
  }

  async open() {
    this.pay = await this.#server(this.callsPerMinute);
    // It has no limit, so that a day's orders can be made at once.
    this.loader = await this.#server();
    return this;
  }

  async close() {
    this.#hung.forEach((end) => end());
    this.#hung = undefined;
    await Promise.all([this.pay.close(), this.loader.close()]);
  }

  async #make(pay, kind, count, then) {
    const made = [];
    while (made.length < count) {
      const batch = Array.from({ length: Math.min(200, count - made.length) }, async (_, at) => {
        const terms = { orderId: `${kind}-${made.length + at}`, amount: 150000, currency: 'IDR' };
        const session = await pay.createSession(terms);
        await then(session.id);
        return session;
      });
      made.push(...(await Promise.all(batch)));
    }
    return made;
  }

  /** Account numbers that were made this long ago, and are all due for a check. */
  async abandon(count, agoMs = 60 * MINUTE) {
    const { loader } = this;
    await this.#make(loader, 'left', count, (id) => loader.startAttempt(id, { method: 'va_bca' }));
    this.now += agoMs;
  }

  /** Orders with an event that is `failing` or `hanging`. */
  addEvents(kind, count) {
    return this.#make(this.loader, kind, count, (id) => this.loader.cancel(id));
  }

  async seatBuyers(count) {
    const { pay } = this;
    const start = (id) => pay.startAttempt(id, { method: 'va_bca' });
    this.buyers = await this.#make(pay, 'buyer', count, start);
  }

  /** Moves the clock on, with each buyer's page polling now and then. */
  async pass(ms, stepMs = SECOND) {
    for (const end = this.now + ms; this.now < end;) {
      this.now += stepMs;
      if (this.now % POLL_MS < stepMs)
        await Promise.all(this.buyers.map((each) => this.#poll(each)));
      await this.pay.runJobs({ maxMs: this.maxMs });
    }
  }

  #poll({ token }) {
    const headers = { authorization: `Bearer ${token}` };
    return this.pay.fetch(new Request(`${PUBLIC_URL}/session`, { headers }));
  }

  /** Has each buyer pay now, or at the worst moment: just after a check. */
  payAll(when = 'now') {
    for (const { orderId } of this.buyers) {
      if (when === 'now') this.#paidAt.set(orderId, this.now);
      else this.#paysAfterCheck.add(orderId);
    }
  }

  /** The most seconds that a buyer waits for "paid", from the payment or else from now. */
  async slowestWait() {
    const since = this.now;
    let slowest = 0;
    for (let waiting = this.buyers; waiting.length > 0;) {
      if (this.now - since > GIVE_UP_MS) return Infinity;
      await this.pass(SECOND);
      const sessions = await Promise.all(waiting.map(({ id }) => this.pay.getSession(id)));
      for (const { orderId, status } of sessions) {
        const from = Math.max(since, this.#paidAt.get(orderId));
        if (status === 'paid') slowest = Math.max(slowest, this.now - from);
      }
      waiting = sessions.filter(({ status }) => status !== 'paid');
    }
    return slowest / SECOND;
  }

  callsSince = (time) => this.calls.filter(({ at }) => at > time);

  /** The most calls in any minute. */
  get busiestMinute() {
    let from = 0;
    return this.calls.reduce((most, { at }, index) => {
      while (this.calls[from].at <= at - MINUTE) from += 1;
      return Math.max(most, index - from + 1);
    }, 0);
  }
}
