import fc from 'fast-check';
import type { Page } from 'playwright';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { brokenRules, readScreen } from '../../elements/support/screen-rules.js';
import { HOUR, MINUTE } from '../../support/time.js';
import { Shop } from '../pages/shop.js';

const MOVES = 18;
/** A move that is listed more often is made more often. */
const KINDS = (
  'tap tap tap tap tap tap tap reload reload loseRequest loseReply ' +
  'pay payHalf payHalf payUnheard claim decline cancel edit edit lapse expire sendBack'
).split(' ');
const moves = fc.array(fc.record({ kind: fc.constantFrom(...KINDS), which: fc.nat(99) }), {
  minLength: MOVES,
  maxLength: MOVES,
});

/** One order, on a page that asks for its session at each load. */
class Walk {
  sessionIds: string[] = [];
  agreedToRepay = false;
  amount = 150000;

  constructor(
    private shop: Shop,
    private page: Page,
    private orderId: string,
  ) {}

  get sessionId() {
    return this.sessionIds.at(-1)!;
  }

  async attempts() {
    const sessions = await Promise.all(this.sessionIds.map((id) => this.shop.pay.getSession(id)));
    return sessions.flatMap((session) => session!.attempts);
  }

  /** One of the order's payments at the provider, in one of these states. */
  async payment(which: number, ...states: string[]) {
    const references = (await this.attempts()).map(({ reference }) => reference);
    const found = this.shop.sandbox
      .payments()
      .filter(({ reference, status }) => references.includes(reference) && states.includes(status));
    return found[which % found.length]?.reference;
  }

  private async bill(amount: number, replace: boolean) {
    const { id } = await this.shop.pay.createSession({
      orderId: this.orderId,
      amount,
      replace,
      currency: 'IDR',
      methods: ['qris', 'va_bca', 'va_bni'],
      expiresIn: 3600,
      returnUrl: `${this.shop.origin()}/orders`,
    });
    this.sessionIds = [...this.sessionIds.filter((earlier) => earlier !== id), id];
    this.agreedToRepay = false;
    this.amount = amount;
  }

  /** It is refused if the order turns out to be paid, or may be. */
  async edit() {
    if ((await this.shop.pay.getSession(this.sessionId))!.status !== 'open') return;
    await this.bill(this.amount + 1000, true).catch(({ code }) =>
      expect(code).toMatch(/order_conflict|outcome_unknown/),
    );
  }

  async reload() {
    await this.bill(
      Number((await this.shop.pay.findSession(this.orderId))?.amount) || this.amount,
      false,
    );
    const html = await this.shop.pay.embed(this.sessionId);
    await this.page.goto(this.shop.publish(html.replace(' token=', ' poll-interval="30" token=')));
  }

  async tap(which: number) {
    const names = /^(Change method|Keep|I have paid|Try again|Get a new code|Pay again|Yes, pay)/;
    const { page } = this;
    const controls = await page
      .getByRole('radio')
      .or(page.getByRole('button', { name: names }))
      .all();
    const control = controls[which % controls.length];
    if (!control) return;
    this.agreedToRepay ||= /Yes, pay/.test(await control.innerText());
    await control.press('Enter');
  }

  private async tapThrough(which: number, reachesServer: boolean) {
    await this.page.route('**/session/attempts', async (route) => {
      if (reachesServer) await route.fetch();
      await route.abort();
    });
    await this.tap(which);
    await this.page.waitForFunction(
      () => !(document.querySelector('pay-checkout') as any).state.starting,
    );
    await this.page.unrouteAll({ behavior: 'wait' });
  }

  loseRequest = (which: number) => this.tapThrough(which, false);
  loseReply = (which: number) => this.tapThrough(which, true);

  async pay(which: number, options = {}) {
    const payment = await this.payment(which, 'pending', 'expired', 'canceled');
    if (payment) await this.shop.sandbox.pay(payment, { late: true, ...options });
    return payment;
  }

  payHalf = (which: number) => this.pay(which, { amount: 75000 });
  payUnheard = (which: number) => this.pay(which, { webhook: 'drop' });

  /** The webhook comes, and the provider cannot be asked about it until the next move. */
  async claim(which: number) {
    this.shop.sandbox.failNext('midtrans', 'garbled', { times: Infinity, match: /status/ });
    await this.pay(which);
  }

  async decline(which: number) {
    const payment = await this.payment(which, 'pending');
    if (payment) await this.shop.sandbox.fail(payment);
  }

  async sendBack(which: number) {
    const payment = await this.payment(which, 'paid');
    if (payment) await this.shop.sandbox.reverse(payment);
  }

  async cancel() {
    const { status } = (await this.shop.pay.getSession(this.sessionId))!;
    if (status === 'open') await this.shop.pay.cancel(this.sessionId);
  }

  lapse = () => void (this.shop.skippedMs += 16 * MINUTE);
  expire = () => void (this.shop.skippedMs += 2 * HOUR);

  /** Once the page has caught up: what is wrong with it, by the server's books. */
  async faults(): Promise<string[]> {
    const { shop, page } = this;
    await shop.sandbox.idle();
    await shop.pay.runJobs();
    const checkout = page.locator('pay-checkout');
    const view = await shop.pay.getView(this.sessionId);
    const state = await checkout.evaluate((element: any) => element.state);
    if (state?.view?.version !== view.version || state.starting) return ['the page is behind'];

    const attempts = await this.attempts();
    const strayPayments = attempts
      .filter(({ reference }) => shop.sandbox.payment(reference).status !== 'reversed')
      .flatMap(({ payments }) => payments.filter(({ unexpected }) => unexpected));
    const isPaid = attempts.some(
      ({ status, payments }) => status === 'paid' && payments.some(({ unexpected }) => !unexpected),
    );
    const screen = await checkout.evaluate(readScreen);
    const faults = brokenRules(screen, { ...view, strayPayments }, this);
    if (isPaid !== /Payment successful|order is already paid/.test(screen.words)) {
      faults.push(isPaid ? 'a paid order untold' : 'a success that the books lack');
    }
    if (isPaid && screen.hasWayToPay) faults.push('a way to pay a paid order');
    return faults.map((fault) => `${fault}: "${screen.words}"`);
  }
}

/** A test for each seed: a buyer, a shop and a provider make moves, and the screen stays true. */
export function walkWith(seeds: number[]) {
  const shop = new Shop();
  beforeAll(() => shop.start([], { name: 'Toko', contactUrl: 'mailto:help@shop.example' }));
  afterEach(() => shop.reset());
  afterAll(() => shop.stop());

  it.each(seeds)('keeps the screen true to the books on walk %i', async (seed) => {
    const walk = new Walk(shop, await shop.newPage(), `WALK-${seed}`);
    const start = [
      { kind: 'reload', which: 0 },
      { kind: 'tap', which: seed },
    ];
    const made: string[] = [];
    for (const { kind, which } of [...start, ...fc.sample(moves, { seed, numRuns: 1 })[0]]) {
      made.push(kind);
      await walk[kind](which);
      await expect.poll(() => walk.faults(), { message: made.join(' ') }).toEqual([]);
      shop.sandbox.clearFaults();
    }
  });
}
