import { Courier, type Deliver, type WebhookRecord } from './courier.js';
import { Faults, type Fault, type FaultOptions } from './faults.js';
import { hostedPage } from './hosted-page.js';
import { SandboxLedger } from './ledger.js';
import type {
  Decline,
  PaymentChange,
  SandboxPayment,
  SandboxStatus,
  SandboxWebhook,
  Simulator,
  SimulatorFactory,
  SimulatorHooks,
} from './types.js';

export interface ControlOptions {
  /** `drop` makes the webhooks and keeps them in `webhooks()` without sending them. */
  webhook?: 'send' | 'drop';
}

export interface PayOptions extends ControlOptions {
  /** Pay another amount than the one asked for. */
  amount?: number;
  /** Pay although the payment has ended, as when a bank is late. */
  late?: boolean;
  /** What the buyer picks on a hosted page, where the simulator has `waysToPay`. */
  via?: string;
}

export interface FailOptions extends ControlOptions {
  /** Why, where the simulator has it among its `declines`. */
  reason?: Decline;
}

export interface SandboxCall {
  provider: string;
  method: string;
  path: string;
}

const KEPT_CALLS = 10_000;

const lacks = ({ provider }: SandboxPayment, what: string): Error =>
  new Error(`The ${provider} simulator has no ${what}.`);

function jsonObject(body: string): Record<string, unknown> {
  try {
    return { ...(JSON.parse(body) as object) };
  } catch {
    return {};
  }
}

/** Plays the buyer and the provider. `payment` is a reference, a provider's id, a QR or a number. */
export class SandboxControls {
  /** The latest API calls that the simulators received. */
  readonly calls: SandboxCall[] = [];
  private readonly simulators = new Map<string, Simulator<unknown, unknown>>();
  private readonly faults = new Faults();
  private readonly ledger: SandboxLedger;
  private readonly courier: Courier;
  private publicUrl?: string;
  private accounts: Partial<Record<string, string>> = {};
  private dropping = false;

  constructor(
    readonly url: string,
    private readonly now: () => number,
    deliver: Deliver,
  ) {
    this.courier = new Courier(deliver);
    this.ledger = new SandboxLedger(now, (payment) => this.notify(payment, 'expired'));
  }

  /** Adds a simulator under `/<provider>`, and gives the options for that provider's factory. */
  mount<Options, Extra>(provider: string, factory: SimulatorFactory<Options, Extra>): Options {
    const simulator = factory({
      baseUrl: `${this.url}/${provider}`,
      now: this.now,
      add: (payment) => this.ledger.add(provider, payment),
      find: (key) => this.ledger.find(key, provider) as SandboxPayment<Extra> | undefined,
      all: () => this.ledger.all(provider) as SandboxPayment<Extra>[],
      settle: (payment, status) => {
        this.ledger.settle(payment, status);
        this.notify(payment, status);
      },
      refund: (payment, amount) => {
        this.ledger.refund(payment, amount);
        if (amount >= 0) this.notify(payment, 'refunded');
      },
      notify: (payment, change) => this.notify(payment, change),
      hostedUrl: (payment) => `${this.url}/hosted/${encodeURIComponent(payment.id)}`,
      webhookUrl: (payment) =>
        payment?.webhookUrl ??
        (this.publicUrl && `${this.publicUrl}/webhooks/${this.accounts[provider] ?? provider}`),
    });
    this.simulators.set(provider, simulator);
    return simulator.options;
  }

  /** What a provider's simulator can do beyond the common controls. */
  hooks(provider: string): SimulatorHooks<unknown> {
    return this.simulators.get(provider) ?? {};
  }

  /** Does what typing webhook URLs into each provider's dashboard does. `ids` has, by provider, an adapter's own `id`. */
  connect(publicUrl: string, ids: Record<string, string> = {}): void {
    this.accounts = ids;
    this.publicUrl = publicUrl.replace(/\/+$/, '');
  }

  payments(provider?: string): SandboxPayment[] {
    return this.ledger.all(provider);
  }

  payment(payment: string): SandboxPayment {
    const found = this.ledger.find(payment);
    if (found) return found;
    throw new Error(`The sandbox has no payment "${payment}". Start an attempt first.`);
  }

  /** The buyer approves: the payment becomes paid, or authorized or saved if that was asked. */
  async pay(payment: string, options: PayOptions = {}): Promise<void> {
    const ended: SandboxStatus[] = options.late ? ['expired', 'canceled', 'failed'] : [];
    const found = this.expect(payment, ['pending', ...ended]);
    found.paidVia = options.via ?? found.paidVia;
    await this.change(found, found.approvesTo ?? 'paid', options);
  }

  async fail(payment: string, options?: FailOptions): Promise<void> {
    const found = this.expect(payment, ['pending']);
    found.decline = options?.reason;
    await this.change(found, 'failed', options);
  }

  async expire(payment: string, options?: ControlOptions): Promise<void> {
    await this.change(this.expect(payment, ['pending', 'authorized']), 'expired', options);
  }

  /** The bank takes a payment back. */
  async reverse(payment: string, options?: ControlOptions): Promise<void> {
    await this.change(this.expect(payment, ['paid']), 'reversed', options);
  }

  /** A refund made in the provider's dashboard: of all that is left, unless `amount` is given. */
  async refund(payment: string, options: ControlOptions & { amount?: number } = {}): Promise<void> {
    const found = this.expect(payment, ['paid']);
    const left = (found.paidAmount ?? 0) - found.refundedAmount;
    this.ledger.refund(found, Math.min(options.amount ?? left, left));
    await this.courier.sendAll(this.record(found, 'refunded', options));
  }

  /** While on, the payment's refunds stay pending until `endRefund`. */
  delayRefunds(payment: string, delay: boolean = true): void {
    const found = this.payment(payment);
    if (!this.hooks(found.provider).endRefund) throw lacks(found, 'refunds that end later');
    found.delaysRefunds = delay;
  }

  /** The payment's newest refund goes through, or fails. */
  async endRefund(
    payment: string,
    result: 'succeeded' | 'failed',
    options?: ControlOptions,
  ): Promise<void> {
    const found = this.payment(payment);
    const dropping = this.dropping;
    // The simulator books the refund itself, which sends webhooks too.
    this.dropping = this.drops(options);
    try {
      const made = this.hooks(found.provider).endRefund?.(found, result);
      if (!made) throw lacks(found, 'refunds that end later');
      this.courier.sendInBackground(this.keep(found, made));
    } finally {
      this.dropping = dropping;
    }
    await this.idle();
  }

  /** Someone pays another payment on the same account, which bears this one's reference. */
  async payForeign(payment: string): Promise<void> {
    const found = this.payment(payment);
    const made = this.hooks(found.provider).foreignPayment?.(found);
    if (!made) throw lacks(found, 'payments that share a reference');
    await this.courier.sendAll(this.keep(found, made));
  }

  /** The webhooks made so far, sent or dropped, oldest first. */
  webhooks(payment?: string): WebhookRecord[] {
    const reference = payment && this.payment(payment).reference;
    return this.courier.records.filter((record) => !reference || record.reference === reference);
  }

  /** Delivers any webhook, old, dropped or altered. Resolves to the HTTP status of the answer. */
  sendWebhook(webhook: SandboxWebhook): Promise<number> {
    return this.courier.send(webhook);
  }

  /** Delivers a payment's latest webhook once more. */
  async repeatWebhook(payment: string): Promise<number> {
    const latest = this.webhooks(payment).at(-1);
    if (!latest) throw new Error(`The sandbox has made no webhook for "${payment}" yet.`);
    return this.courier.send(latest);
  }

  /** While on, every webhook is kept in `webhooks()` and none is sent unasked. */
  dropWebhooks(drop: boolean = true): void {
    this.dropping = drop;
  }

  failNext(provider: string, fault: Fault, options?: FaultOptions): void {
    this.faults.plan(provider, fault, options);
  }

  clearFaults(): void {
    this.faults.clear();
  }

  /** Resolves when no webhook is under way. */
  idle(): Promise<void> {
    return this.courier.idle();
  }

  /** Answers a request without a socket. Usable as a provider's `fetch` option. */
  readonly fetch: typeof fetch = async (input, init) => {
    const request = input instanceof Request && !init ? input : new Request(input, init);
    const { pathname, searchParams: query } = new URL(request.url);
    const [, provider = '', path = '/'] = /^\/([^/]*)(\/.*)?$/.exec(pathname) ?? [];
    const { method, headers } = request;
    const body = await request.text();
    if (provider === 'hosted') return this.hosted(decodeURIComponent(path.slice(1)), method, body);

    if (this.calls.push({ provider, method, path }) > 2 * KEPT_CALLS)
      this.calls.splice(0, KEPT_CALLS);
    const simulator = this.simulators.get(provider);
    const asked = { method, path, params: [], query, headers, body, json: jsonObject(body) };
    const act = (): Response | Promise<Response> => {
      for (const [verb, pattern, handle] of simulator?.routes ?? []) {
        const params = verb === method && pattern.exec(path)?.slice(1).map(decodeURIComponent);
        if (params) return handle({ ...asked, params });
      }
      return new Response('Not Found', { status: 404 });
    };
    const refuse = (message: string): Response =>
      simulator?.refusal?.(message, asked) ?? Response.json({ message }, { status: 400 });
    const signal = init?.signal ?? request.signal;
    return this.faults.apply(provider, `${method} ${path}`, signal, act, refuse);
  };

  private async hosted(id: string, method: string, body: string): Promise<Response> {
    const payment = this.ledger.find(id);
    if (!payment) return new Response('Not Found', { status: 404 });
    if (payment.status !== 'pending') return hostedPage(payment);
    if (method !== 'POST') {
      this.notify(payment, 'viewed');
      return hostedPage(payment);
    }
    await (new URLSearchParams(body).get('choice') === 'pay' ? this.pay(id) : this.fail(id));
    return (
      this.simulators.get(payment.provider)?.afterHostedPage?.(payment) ??
      (payment.returnUrl ? Response.redirect(payment.returnUrl, 303) : hostedPage(payment))
    );
  }

  private expect(payment: string, allowed: SandboxStatus[]): SandboxPayment {
    const found = this.payment(payment);
    if (allowed.includes(found.status)) return found;
    throw new Error(`The payment is ${found.status}, and this needs it ${allowed.join(' or ')}.`);
  }

  private change(
    payment: SandboxPayment,
    status: SandboxStatus,
    options?: PayOptions,
  ): Promise<void> {
    this.ledger.settle(payment, status, options?.amount);
    return this.courier.sendAll(this.record(payment, status, options));
  }

  private notify(payment: SandboxPayment, change: PaymentChange): void {
    this.courier.sendInBackground(this.record(payment, change));
  }

  private record(
    payment: SandboxPayment,
    change: PaymentChange,
    options?: ControlOptions,
  ): WebhookRecord[] {
    const made = this.simulators.get(payment.provider)?.webhooks(payment, change) ?? [];
    return this.keep(payment, made, options);
  }

  /** Keeps a payment's new webhooks, and gives those that are to be sent. */
  private keep(
    { provider, reference }: SandboxPayment,
    made: SandboxWebhook[],
    options?: ControlOptions,
  ): WebhookRecord[] {
    const records = made.map((webhook) => ({ ...webhook, provider, reference, replies: [] }));
    this.courier.records.push(...records);
    return this.drops(options) ? [] : records;
  }

  private drops(options?: ControlOptions): boolean {
    return options?.webhook ? options.webhook === 'drop' : this.dropping;
  }
}
