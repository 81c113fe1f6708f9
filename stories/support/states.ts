import type { MockOptions } from 'pay-elements/mock';
import type { Args } from './story.js';

const NEVER = { latencyMs: Infinity };

/** Who sells and what, for an amount of 150000. */
export const ORDER = {
  merchant: { name: 'Toko Contoh', logoUrl: 'stand-ins/logos/merchant.svg' },
  items: [
    { name: 'Gayo beans, 250 g', price: 85000 },
    { name: 'Morning cup', price: 40000, quantity: 2 },
    { name: 'Voucher', price: -15000 },
  ],
} satisfies MockOptions;

/** What gives an ending its links: to the shop's staff, and back to its page. */
export const WAYS_ON = {
  merchant: { ...ORDER.merchant, contactUrl: 'https://shop.example/contact' },
  returnUrl: 'https://shop.example/orders/1001',
} satisfies MockOptions;

/** The states that any element can be in, for a session whose attempt is of this method. */
export const statesOf = (attempt: string) =>
  ({
    loading: { mock: { connection: 'connecting' } },
    starting: { mock: NEVER, setup: `session.start('${attempt}');` },
    waiting: { attempt },
    lastMinute: {
      attempt,
      setup:
        'const left = Date.parse(session.state.view.attempt.expiresAt) - session.now();\n' +
        'session.advance(left / 1000 - 59);',
    },
    checking: {
      attempt,
      setup: "session.update({ attempt: { ...session.state.view.attempt, status: 'paid' } });",
    },
    unconfirmed: { attempt, setup: 'session.claimPayment();' },
    declined: { attempt, setup: 'session.fail();' },
    unavailable: {
      mock: { latencyMs: 0 },
      setup: `session.refuseNextStart().start('${attempt}');`,
    },
    lapsed: { attempt, setup: 'session.expireAttempt();' },
    offline: { attempt, setup: 'session.goOffline();' },
    unreachable: { mock: { connection: 'offline' } },
    invalidToken: { mock: { connection: 'connecting' }, setup: 'session.revoke();' },
    paid: { attempt, status: 'paid', mock: { returnUrl: 'https://shop.example/orders/1001' } },
    partlyRefunded: {
      attempt,
      status: 'paid',
      amount: 150000,
      setup: 'session.refund(50000);',
    },
    authorized: { attempt, status: 'authorized' },
    saved: { amount: 0, status: 'saved', mock: { type: 'save' } },
    expired: { attempt, status: 'expired' },
    canceled: { attempt, status: 'canceled' },
    refunded: { attempt, status: 'refunded' },
    reversed: { attempt, status: 'reversed' },
    unknownStatus: { setup: "session.update({ status: 'disputed' });" },
  }) satisfies Record<string, Args>;
