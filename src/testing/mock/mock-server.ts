import type { Action } from '../../protocol/actions.js';
import { PayError } from '../../protocol/errors.js';
import { fromMinor, toMinor } from '../../protocol/money.js';
import type { PayingSteps } from '../../protocol/steps.js';
import { defaultPayingSteps } from '../../protocol/steps/index.js';
import type {
  AttemptDetails,
  AttemptStatus,
  AttemptView,
  MethodView,
  SessionStatus,
  SessionView,
} from '../../protocol/view.js';
import { hostedAction, usualAction } from './actions.js';
import { firstView, iso, readMerchantName } from './options.js';
import type { MockOptions } from './types.js';

/** As on the real server, a QR code or a wallet's link lasts this long. */
const SHORT_LIFE_MS = 15 * 60_000;

/** These follow a payment that counted, so they have a receipt. */
const ONCE_PAID: SessionStatus[] = ['paid', 'refunded', 'reversed'];

/** The server's side of a mock session: its view, its clock and the moves that are allowed. */
export class MockServer {
  view: SessionView;
  clockOffset = 0;
  private attemptsMade = 0;
  private readonly merchantName: string;

  constructor(private readonly options: MockOptions) {
    this.merchantName = readMerchantName(options);
    this.view = firstView(options, this.now());
    if (options.attempt) this.start(options.attempt.trim());
    if (options.status) this.setStatus(options.status);
  }

  now(): number {
    return Date.now() + this.clockOffset;
  }

  /** When something next runs out. */
  get deadline(): number {
    const { status, attempt, expiresAt } = this.view;
    if (status !== 'open') return Infinity;
    const attemptEnd = attempt?.status === 'pending' ? Date.parse(attempt.expiresAt) : Infinity;
    return Math.min(attemptEnd, Date.parse(expiresAt));
  }

  update(change: Partial<SessionView>): void {
    const version = this.view.version + 1;
    this.view = { ...this.view, serverTime: iso(this.now()), ...change, version };
  }

  expireOverdue(): void {
    if (this.now() < this.deadline) return;
    if (this.now() < Date.parse(this.view.expiresAt)) this.endAttempt('expired');
    else this.setStatus('expired');
  }

  start(id: string, details: AttemptDetails = {}): void {
    const { view } = this;
    const method = view.methods.find((offered) => offered.id.toLowerCase() === id.toLowerCase());
    if (view.status !== 'open') {
      throw new PayError('session_closed', `This session is ${view.status}.`, 409);
    }
    if (!method) {
      const offered = view.methods.map((each) => each.id).join(', ');
      throw new PayError('unknown_method', `"${id}" is not on offer. Pick one of: ${offered}.`);
    }
    const live = view.attempt?.status === 'pending' && view.attempt.method === method.id;
    if (live && !details.token) return;

    const number = ++this.attemptsMade;
    const action: Action = details.token
      ? { type: 'wait', reason: 'processing' }
      : this.actionFor(method, number);
    const steps = this.stepsFor(method, action);
    const life = method.kind === 'qr' || method.kind === 'ewallet' ? SHORT_LIFE_MS : Infinity;
    const expiresAt = iso(Math.min(this.now() + life, Date.parse(view.expiresAt)));
    this.update({
      attempt: {
        id: `pa_mock_${number}`,
        method: method.id,
        status: 'pending',
        expiresAt,
        action,
        steps,
        save: (view.save === 'optional' && !method.links && details.save) || undefined,
      },
    });
  }

  claimPayment(): void {
    this.liveAttempt();
    this.update({ checking: true });
  }

  endAttempt(status: AttemptStatus, failure?: string): void {
    const attempt = { ...this.liveAttempt(), status, failure, action: undefined, steps: undefined };
    const { amount, currency, strayPayments } = this.view;
    const half = {
      amount: fromMinor(Math.ceil(toMinor(amount, currency) / 2), currency),
      currency,
    };
    this.update({
      attempt,
      checking: undefined,
      strayPayments:
        failure === 'amount_mismatch' ? [...(strayPayments ?? []), half] : strayPayments,
    });
  }

  /** Money may come after the expiry, as it does on the real server. */
  pay(): void {
    const { type, capture } = this.options;
    const status = type === 'save' ? 'saved' : capture === 'manual' ? 'authorized' : 'paid';
    this.move(['open', 'expired'], status);
  }

  refund(amount?: number | string): void {
    this.require(['paid'], 'refunded');
    const { currency, refundedAmount: before = '0' } = this.view;
    const left = toMinor(this.view.amount, currency) - toMinor(before, currency);
    const asked = amount === undefined ? left : toMinor(amount, currency);
    if (asked === left) return this.setStatus('refunded');
    if (asked === 0 || asked > left) {
      const message = `Refund more than zero and at most ${fromMinor(left, currency)}.`;
      throw new PayError('invalid_amount', message);
    }
    this.update({ refundedAmount: fromMinor(toMinor(before, currency) + asked, currency) });
  }

  move(from: SessionStatus[], to: SessionStatus): void {
    this.require(from, to);
    this.setStatus(to);
  }

  private actionFor(method: MethodView, attemptNumber: number): Action {
    const { view, merchantName } = this;
    const { actions, hosted, provider } = this.options;
    const make = hosted?.includes(method.id) ? hostedAction : usualAction;
    return actions?.[method.id] ?? make(method, { view, merchantName, provider, attemptNumber });
  }

  private stepsFor({ id: method }: MethodView, action: Action): PayingSteps | undefined {
    if (action.type !== 'code') return undefined;
    const { amount, currency, merchant } = this.view;
    const { provider = 'mock' } = this.options;
    const merchantName = merchant?.name ?? this.merchantName;
    return defaultPayingSteps({ method, provider, action, amount, currency, merchantName });
  }

  private liveAttempt(): AttemptView {
    const { attempt } = this.view;
    if (attempt?.status === 'pending' || attempt?.status === 'creating') return attempt;
    throw new PayError('invalid_state', 'No attempt is live. Start one, or pass `attempt`.', 409);
  }

  private require(from: SessionStatus[], to: SessionStatus): void {
    const { status } = this.view;
    if (from.includes(status)) return;
    const message = `The session is ${status}. To become ${to}, it must be ${from.join(' or ')}.`;
    throw new PayError('invalid_state', message, 409);
  }

  private setStatus(status: SessionStatus): void {
    if (status === 'open') return;
    const { attempt, amount, refundedAmount, receipt } = this.view;
    const newReceipt = { paidAt: iso(this.now()), reference: attempt?.id ?? 'pa_mock' };
    this.update({
      status,
      checking: undefined,
      receipt: ONCE_PAID.includes(status) ? (receipt ?? newReceipt) : undefined,
      attempt: attempt && {
        ...attempt,
        status,
        action: undefined,
        steps: undefined,
        failure: undefined,
        held: status === 'authorized' || (attempt.held && !ONCE_PAID.includes(status)) || undefined,
      },
      refundedAmount: status === 'refunded' ? amount : refundedAmount,
    });
  }
}
