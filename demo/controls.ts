import { randomUUID } from 'node:crypto';
import type { ControlOptions, SandboxPayment } from 'pay-elements/sandbox';
import type { PayServer, Session } from 'pay-elements/server';
import type { Simulation } from './backend.js';

export interface Situation extends Simulation {
  pay: PayServer;
  session: Session;
  /** The provider's record of the attempt that paid, or else of the latest, once it has one. */
  payment?: SandboxPayment;
  /** The record of the latest attempt, if it has ended unpaid. */
  ended?: SandboxPayment;
  /** The record of the newest unpaid attempt before the latest. */
  earlier?: SandboxPayment;
}

interface Control {
  label: string;
  applies(situation: Situation): boolean;
  run(situation: Required<Situation>, options: ControlOptions): Promise<unknown>;
}

const isPending = ({ payment }: Situation): boolean => payment?.status === 'pending';

export const isRefunding = ({ refunds }: Session): boolean =>
  refunds.some(({ status }) => status === 'pending');

/** Each button of the sandbox's panel is one call that a merchant's own tests can make too. */
export const CONTROLS = {
  pay: {
    label: 'Pay',
    applies: isPending,
    run: ({ sandbox, payment }, options) => sandbox.pay(payment.id, options),
  },
  fail: {
    label: 'Fail',
    applies: isPending,
    run: ({ sandbox, payment }, options) => sandbox.fail(payment.id, options),
  },
  expire: {
    label: 'Expire',
    applies: (situation) => isPending(situation) || situation.payment?.status === 'authorized',
    run: ({ sandbox, payment }, options) => sandbox.expire(payment.id, options),
  },
  underpay: {
    label: 'Wrong amount',
    // PayLater reports no amount, so nothing there can show a wrong one.
    applies: ({ payment }) =>
      payment?.status === 'pending' && !payment.approvesTo && payment.provider !== 'paylater',
    run: ({ sandbox, payment }, options) =>
      sandbox.pay(payment.id, { ...options, amount: Math.ceil(payment.amount / 2) }),
  },
  payLate: {
    label: 'Pay late',
    applies: ({ ended }) => !!ended,
    run: ({ sandbox, ended }, options) => sandbox.pay(ended.id, { ...options, late: true }),
  },
  payEarlier: {
    label: 'Pay an earlier code',
    applies: ({ earlier }) => !!earlier,
    run: ({ sandbox, earlier }, options) => sandbox.pay(earlier.id, { ...options, late: true }),
  },
  expireSession: {
    label: 'Expire the session',
    applies: ({ session }) => session.status === 'open',
    run: async ({ clock, session }) => clock.skipTo(session.expiresAt),
  },
  repeat: {
    label: 'Repeat webhook',
    applies: ({ sandbox, payment }) => !!payment && sandbox.webhooks(payment.id).length > 0,
    run: ({ sandbox, payment }) => sandbox.repeatWebhook(payment.id),
  },
  confirm: {
    label: 'Confirm',
    applies: ({ session }) =>
      session.status === 'open' && session.attempt?.provider === 'static-qris',
    run: ({ pay, session }) => pay.confirm(session.id),
  },
  capture: {
    label: 'Capture',
    applies: ({ session }) => session.status === 'authorized',
    run: ({ pay, session }) => pay.capture(session.id),
  },
  refund: {
    label: 'Refund',
    applies: ({ session }) => session.status === 'paid' && !isRefunding(session),
    run: ({ pay, session }) => pay.refund(session.id, { idempotencyKey: randomUUID() }),
  },
  cancel: {
    label: 'Cancel',
    applies: ({ session }) => session.status === 'open' || session.status === 'authorized',
    run: ({ pay, session }) => pay.cancel(session.id),
  },
} satisfies Record<string, Control>;

export type ControlName = keyof typeof CONTROLS;
