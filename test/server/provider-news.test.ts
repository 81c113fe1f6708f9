import { describe, expect, it } from 'vitest';
import { failing, HELD, MONEY, openBank, PAID, PENDING } from '../support/bank.js';
import { caseOf, codeOf, doubted, endsOf, SHORT } from '../support/cases.js';
import { HOUR, MINUTE, SECOND } from '../support/time.js';

const DAY = 24 * HOUR;
const gapsOf = (calls) => calls.slice(1).map(({ at }, before) => (at - calls[before].at) / SECOND);

describe('what a provider adds to a payment', () => {
  it.each([
    [
      { fee: '1050', payerApp: ' DANA ' },
      { fee: '1050', payerApp: 'DANA' },
    ],
    [
      { fee: '10.125', payerApp: 'x'.repeat(61) },
      { fee: '10.125', payerApp: 'x'.repeat(60) },
    ],
    [
      { fee: '-10', payerApp: ' ' },
      { fee: undefined, payerApp: undefined },
    ],
    [{ fee: '10 IDR' }, { fee: undefined }],
  ])('is kept if it is usable, also when it comes later: %o', async (said, kept) => {
    const order = await (await openBank()).paidOrder();
    await order.hear({ ...PAID, ...said });
    await order.hear(PAID);
    expect((await order.current()).attempt!.payments).toMatchObject([kept]);
  });

  it('shows a buyer’s fee with the total, until the provider says that there is none', async () => {
    const bank = await openBank({ create: async () => ({ ...PENDING, buyerFee: '4000' }) });
    const order = await bank.order();
    const shown = async () => (await order.view()).attempt!.buyerFee;
    await order.hear({ ...PENDING, buyerFee: 'free' });
    expect(await shown()).toEqual({ amount: '4000', total: '154000' });
    await order.hear({ ...PENDING, buyerFee: '0' });
    expect([await shown(), (await order.current()).attempt!.buyerFee]).toEqual([
      undefined,
      undefined,
    ]);
  });

  it('keeps the first account number, from the code or from the payment', async () => {
    const bank = await openBank();
    const [code, qr] = [await bank.order(), await bank.order({}, null)];
    bank.script.create = async () => ({ status: 'pending', action: { type: 'qr', value: 'x' } });
    await qr.pick('qris');
    const numbers = [];
    for (const order of [code, qr]) {
      await order.hear({ ...PAID, accountNumber: '9'.repeat(65) });
      numbers.push((await order.current()).attempt!.accountNumber);
    }
    expect(numbers).toEqual(['123', '9'.repeat(64)]);
  });

  it.each([
    [-DAY, false],
    [1 - DAY, true],
    [DAY - 1, true],
    [DAY, false],
  ])('believes a time of payment %i ms from now: %s', async (offset, believed) => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear({ ...PAID, paidAt: bank.now() + offset });
    const [{ paidAt }] = (await order.current()).attempt!.payments;
    expect(paidAt).toBe(believed ? new Date(bank.now() + offset).toISOString() : undefined);
  });

  it('does not let a second payment decide how the first can be refunded', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear({ ...PAID, paymentId: 'p1' });
    await order.hear({ ...PAID, paymentId: 'p2', refunds: 'none' });
    expect(await codeOf(bank.pay.refund(order.id, { idempotencyKey: 'a', amount: 1 }))).toBe(
      'done',
    );
    const stray = await bank.order();
    await stray.hear({ ...SHORT, refunds: 'none' });
    const { id: caseId } = await caseOf(stray);
    await expect(bank.pay.refund(stray.id, { caseId })).rejects.toThrow(/no refunds for va_bca/);
  });
});

describe('the reason that a claim is unconfirmed', () => {
  it.each([
    [{ status: 'not_found' }, 'not_found', 'The provider says that it has no such payment.'],
    [
      { status: 'unknown', detail: 'Code 09.' },
      'unknown_status',
      'The provider gives a status that is not known to mean paid. Code 09.',
    ],
    [
      { status: 'refunded', amount: '1' },
      'unknown_status',
      'The provider calls it paid, but gives no amount.',
    ],
    [
      { ...SHORT, paymentId: 'p2' },
      'other_payment',
      'The provider shows another payment than the one it told of.',
    ],
    [{ status: 'expired' }, 'not_paid', 'The provider calls it expired.'],
  ] as const)('is in the event and the log: %o', async (says, reason, message) => {
    const bank = await openBank();
    const order = await bank.order();
    bank.says = says;
    await order.cue({ ...PAID, paymentId: 'p1' });
    await bank.advance(5 * MINUTE);
    const event = bank.events.at(-1);
    expect(event).toMatchObject({
      type: 'payment.unconfirmed',
      reason,
      message,
    });
    expect(bank.logged(/^unconfirmed payment: look for it/)).toMatchObject([
      {
        eventId: event.id,
        sessionId: order.id,
        reference: order.reference,
        reason,
        error: message,
      },
    ]);
  });

  it('is in those of a charge in doubt, which claims nothing', async () => {
    const { bank, order } = await doubted();
    expect(bank.events).toMatchObject([{ chargeInDoubt: true, claimed: { status: 'unknown' } }]);
    expect(bank.logged(/^charge in doubt: look for it/)).toMatchObject([{ sessionId: order.id }]);
  });

  it('opens a case of its own beside another attempt’s charge in doubt', async () => {
    const bank = await openBank();
    const order = await bank.order();
    const { reference } = order;
    bank.script.create = failing('unknown', 'Timed out.');
    bank.says = { status: 'unknown' };
    await order.pick('ovo').catch(() => undefined);
    await bank.advance(6 * MINUTE, MINUTE);
    await order.cue({ ...PAID, reference });
    await bank.advance(6 * MINUTE, MINUTE);
    expect((await order.current()).cases).toMatchObject([
      { type: 'charge_in_doubt' },
      { type: 'unconfirmed' },
    ]);
  });
});

describe('a claim that never shows', () => {
  it('is given up after seven days, and not a moment sooner', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.cue({ ...PAID, hint: { id: 'h' } });
    const hinted = () => bank.calls('status').filter(({ given }) => given[2]).length;
    await bank.advance(7 * DAY - 2 * HOUR);
    await bank.advance(2 * HOUR);
    await bank.advance(2 * HOUR);
    expect(hinted()).toBe(3);
  });

  it('is raised first, though the server was down for the whole week', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.cue();
    await bank.advance(8 * DAY);
    expect(bank.types()).toContain('payment.unconfirmed');
  });

  it('blocks nothing if the cue claimed no money', async () => {
    const bank = await openBank({ status: failing('unavailable', 'Down.') });
    const order = await bank.order();
    await order.cue({ status: 'unknown' });
    await bank.advance(8 * DAY, 4 * DAY);
    expect((await order.view()).checking).toBeUndefined();
  });
});

describe('a provider that forbids polling', () => {
  const limits = { sparseChecks: true, checkIntervalMs: MINUTE };

  it('is asked at ever longer gaps while it fails', async () => {
    const bank = await openBank({ limits, status: failing('unavailable', 'Down.') });
    const order = await bank.order();
    await order.cue({ status: 'unknown' });
    await bank.advance(13 * MINUTE, MINUTE);
    expect(gapsOf(bank.calls('status'))).toEqual([60, 180, 540]);
  });

  it('gets the pause that it asks for', async () => {
    const bank = await openBank({
      limits,
      status: failing('rate_limited', 'Slow down.', 4 * MINUTE),
    });
    const order = await bank.order();
    await order.cue({ status: 'unknown' });
    await bank.advance(5 * MINUTE, MINUTE);
    expect(gapsOf(bank.calls('status'))).toEqual([240]);
  });

  it.each([
    ['failed', 1],
    ['expired', 1],
    ['canceled', 1],
    ['pending', 2],
  ] as const)(
    'is asked again before an edit only if it may still be paid: %s',
    async (status, asked) => {
      const bank = await openBank({ limits, cancel: failing('unavailable', 'Down.') });
      const order = await bank.order({}, 'qris');
      bank.says = { status };
      await bank.advance(15 * MINUTE);
      bank.jump(5 * MINUTE);
      await bank.pay.createSession({ ...order.terms, amount: 1000, replace: true });
      expect(bank.calls('status')).toHaveLength(asked);
    },
  );
});

describe('a reversal', () => {
  async function paidTwice() {
    const bank = await openBank();
    const order = await bank.order();
    for (const paymentId of ['p1', 'p2']) await order.hear({ ...PAID, paymentId });
    return { bank, order };
  }

  it.each([undefined, 'p1'])(
    'of %s takes the payment that counts, and leaves the second',
    async (paymentId) => {
      const { order } = await paidTwice();
      await order.hear({ status: 'reversed', paymentId });
      expect([await order.status(), ...(await endsOf(order))]).toEqual([
        'reversed',
        'open',
        'open',
      ]);
    },
  );

  it('has a case for the payment that counts, though a wrong one came first', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear({ ...SHORT, paymentId: 'p1' });
    await order.hear({ ...PAID, paymentId: 'p2' });
    await order.hear({ status: 'reversed' });
    expect((await order.current()).cases).toMatchObject([
      { resolution: undefined },
      { type: 'reversal', ...MONEY },
    ]);
  });

  it('of a payment that had no id is believed whatever id it names', async () => {
    const order = await (await openBank()).paidOrder();
    await order.hear({ status: 'reversed', paymentId: 'p1' });
    expect(await order.status()).toBe('reversed');
  });

  it.each([
    [5 * MINUTE - 1, ['open']],
    [5 * MINUTE, ['cleared', 'open']],
  ])('is undone by a look-up %i ms later, counted from its first news: %o', async (after, ends) => {
    const bank = await openBank();
    const order = await bank.paidOrder();
    await order.hear({ status: 'reversed' });
    bank.jump(MINUTE);
    await order.hear({ status: 'reversed' });
    bank.jump(after - MINUTE);
    await order.cue();
    expect(await endsOf(order)).toEqual(ends);
  });
});

describe('a cancel at the provider', () => {
  it.each([
    [failing('unavailable', 'Down.'), [2, 4]],
    [failing('rate_limited', 'Slow down.', 5 * SECOND), [5]],
  ])('is tried again at doubling gaps, or after the pause asked for', async (cancel, gaps) => {
    const bank = await openBank({ cancel });
    await bank.pay.cancel((await bank.order()).id);
    await bank.settle();
    await bank.advance(7 * SECOND, SECOND);
    expect(gapsOf(bank.calls('cancel'))).toEqual(gaps);
  });

  it('is made again for a hold that showed while it ran', async () => {
    const bank = await openBank();
    const order = await bank.order({ capture: 'manual' }, 'card');
    bank.script.cancel = async () => {
      delete bank.script.cancel;
      await bank.post({ ...HELD, reference: order.reference, confirmed: true });
    };
    await bank.pay.cancel(order.id);
    await bank.settle();
    expect(bank.calls('cancel').map(({ given }) => given[0].authorized)).toEqual([false, true]);
  });

  it('is followed by no look-up where the money is known', async () => {
    const bank = await openBank();
    await (await bank.order()).hear(SHORT);
    expect([bank.calls('cancel').length, bank.calls('status').length]).toEqual([1, 0]);
  });
});

describe('a capture', () => {
  it.each([
    [async () => HELD, [2, 4]],
    [failing('rate_limited', 'Slow down.', 5 * SECOND), [5]],
  ])('that leaves the money held is tried again', async (capture, gaps) => {
    const bank = await openBank({ capture });
    const order = await bank.order({}, 'card');
    await order.hear((bank.says = HELD));
    await bank.advance(7 * SECOND, SECOND);
    expect(gapsOf(bank.calls('capture'))).toEqual(gaps);
  });
});
