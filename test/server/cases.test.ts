import { describe, expect, it } from 'vitest';
import { failing, MONEY, openBank, PAID, PENDING, refunded } from '../support/bank.js';
import {
  BY,
  caseOf,
  codeOf,
  doubted,
  failedRefund,
  paidShort,
  SHORT,
  unconfirmed,
} from '../support/cases.js';
import { HOUR, MINUTE, openShop } from '../support/shop.js';

describe('a duplicate at Midtrans', () => {
  async function paidTwice(second = 'qris', options = {}) {
    const shop = await openShop(options);
    const buyer = await shop.buyer();
    await buyer.pick(second);
    const stray = await buyer.reference();
    await buyer.pick('gopay');
    const good = await buyer.reference();
    await shop.sandbox.pay(good);
    await shop.settle();
    await shop.sandbox.pay(stray, { late: true });
    await shop.settle();
    const refundedAt = () => [good, stray].map((each) => shop.sandbox.payment(each).refundedAmount);
    return { shop, buyer, stray, refundedAt, caseId: (await caseOf(buyer)).id };
  }

  it('is a case, which its event names', async () => {
    const { shop, buyer, caseId } = await paidTwice();
    const facts = { type: 'unexpected', reason: 'duplicate', amount: '150000', currency: 'IDR' };
    expect(await caseOf(buyer)).toMatchObject({ ...facts, resolution: undefined });
    expect(shop.events.at(-1)).toMatchObject({ caseId, session: { cases: [{ id: caseId }] } });
  });

  it('goes back once, however many ask, and leaves the order and its events alone', async () => {
    const { shop, buyer, caseId, refundedAt } = await paidTwice();
    const other = await shop.another();
    const keys = [undefined, undefined, 'a', 'b'];
    const codes = await Promise.all(
      keys.map((idempotencyKey, at) =>
        codeOf(
          [shop.pay, other][at % 2].refund(buyer.id, {
            caseId,
            idempotencyKey,
            by: 'staff-1',
            reason: 'Twice',
          }),
        ),
      ),
    );
    await shop.advance(48 * HOUR, HOUR);
    expect(codes).toContain('done');
    expect(refundedAt()).toEqual([0, 150000]);
    expect(await buyer.current()).toMatchObject({
      status: 'paid',
      refundedAmount: '0',
      refunds: [],
    });
    expect(await caseOf(buyer)).toMatchObject({
      refundedAmount: '150000',
      refunds: [{ status: 'succeeded', caseId }],
      resolution: { type: 'refunded', by: 'staff-1', note: 'Twice' },
    });
    expect(shop.types()).toEqual(['session.paid', 'payment.unexpected']);
    expect((await buyer.view()).strayPayments).toEqual([]);
  });

  it('is looked up, and not sent again, when the reply to its refund is lost', async () => {
    const limits = { providerTimeoutMs: 300 };
    const { shop, buyer, caseId, refundedAt } = await paidTwice('qris', { limits });
    shop.sandbox.dropWebhooks();
    shop.sandbox.failNext('midtrans', 'lost', { match: /refund/ });
    expect((await shop.pay.refund(buyer.id, { caseId })).refund.status).toBe('pending');
    expect(await codeOf(shop.pay.dismiss(buyer.id, { caseId }))).toBe('case_closed');
    await shop.advance(MINUTE);
    expect([refundedAt(), (await caseOf(buyer)).resolution?.type]).toEqual([
      [0, 150000],
      'refunded',
    ]);
  });

  it('closes when it is refunded in the dashboard, but not at a part of it', async () => {
    const { shop, buyer, stray } = await paidTwice();
    await shop.sandbox.refund(stray, { amount: 50000 });
    await shop.advance(MINUTE);
    expect(await caseOf(buyer)).toMatchObject({ refundedAmount: '50000', resolution: undefined });
    expect((await buyer.view()).strayPayments).toEqual([{ amount: '100000', currency: 'IDR' }]);
    await shop.sandbox.refund(stray);
    await shop.advance(MINUTE);
    expect((await caseOf(buyer)).resolution).toEqual({ type: 'refunded', at: expect.any(String) });
  });

  it('goes back from a virtual account only by a transfer, which is recorded once', async () => {
    const { shop, buyer, caseId, refundedAt } = await paidTwice('va_bca');
    await expect(shop.pay.refund(buyer.id, { caseId })).rejects.toThrow(/no refunds.*outside/);
    const outside = { reference: ' TRF-77\n' };
    const first = await shop.pay.refund(buyer.id, { caseId, outside });
    const again = await shop.pay.refund(buyer.id, { caseId, outside });
    expect(again.refund).toEqual(first.refund);
    expect(first.refund).toMatchObject({ status: 'succeeded', outside: { reference: 'TRF-77' } });
    expect(
      await codeOf(shop.pay.refund(buyer.id, { caseId, outside: { reference: 'TRF-78' } })),
    ).toBe('case_closed');
    await shop.advance(48 * HOUR, HOUR);
    expect([refundedAt(), (await caseOf(buyer)).resolution?.type]).toEqual([[0, 0], 'refunded']);
  });

  it('cannot pay the order a second time', async () => {
    const { shop, buyer, caseId } = await paidTwice();
    await expect(shop.pay.confirm(buyer.id, { caseId })).rejects.toThrow(/cannot be paid twice/);
  });

  it.each(['', ' ', null])(
    'is not mistaken for the order when its id is %j',
    async (caseId: any) => {
      const { shop, buyer, refundedAt } = await paidTwice();
      await expect(shop.pay.refund(buyer.id, { caseId, idempotencyKey: 'k' })).rejects.toThrow(
        /caseId/,
      );
      expect(refundedAt()).toEqual([0, 0]);
    },
  );
});

describe('a second payment to one number', () => {
  it('is never refunded through the provider, which could take the first', async () => {
    const bank = await openBank();
    const order = await bank.order();
    for (const paymentId of ['p1', 'p2']) await order.hear({ ...PAID, paymentId });
    const { id: caseId } = await caseOf(order);
    await expect(bank.pay.refund(order.id, { caseId })).rejects.toThrow(/more than once/);
    await bank.pay.refund(order.id, { caseId, outside: { reference: 'T' } });
    expect(await order.current()).toMatchObject({ status: 'paid', attempt: { status: 'paid' } });
    expect(bank.calls('refund')).toEqual([]);
  });
});

describe('a refund of a case', () => {
  it('that is refused can be tried again with no key', async () => {
    const bank = await openBank({ refund: failing('refused', 'No balance.') });
    const { id, caseId } = await paidShort(bank);
    expect(await codeOf(bank.pay.refund(id, { caseId }))).toBe('refund_refused');
    delete bank.script.refund;
    expect((await bank.pay.refund(id, { caseId })).refund).toMatchObject({
      amount: '149000',
      status: 'succeeded',
    });
    expect(bank.calls('refund').at(-1)!.given[1]).toMatchObject({ amount: '149000', full: true });
  });

  it('that fails later opens the case again, and counts for nothing of the order', async () => {
    const bank = await openBank();
    const order = await paidShort(bank);
    const { refund } = await bank.pay.refund(order.id, { caseId: order.caseId });
    bank.says = {
      ...SHORT,
      refundedAmount: '0',
      failedRefunds: [{ id: refund.id, providerId: 'r' }],
    };
    await bank.advance(25 * HOUR, HOUR);
    expect((await order.current()).cases).toMatchObject([
      { refundedAmount: '0', resolution: undefined },
    ]);
    expect(bank.events.filter(({ type }) => /refund/.test(type))).toMatchObject([
      { type: 'refund.failed', counted: false, caseId: order.caseId },
    ]);
    expect((await order.view()).strayPayments).toHaveLength(1);
  });

  it("does not share a key with the order's", async () => {
    const bank = await openBank();
    const order = await paidShort(bank);
    await order.pick('card');
    await bank.post({
      ...PAID,
      reference: (await order.current()).attempt!.reference,
      confirmed: true,
    });
    await bank.pay.refund(order.id, { idempotencyKey: 'k', amount: 1000 });
    const asked = bank.pay.refund(order.id, {
      idempotencyKey: 'k',
      amount: 1000,
      caseId: order.caseId,
    });
    expect(await codeOf(asked)).toBe('idempotency_conflict');
  });
});

describe('a transfer for an order', () => {
  it("adds to the provider's own total, and is told as a refund", async () => {
    const bank = await openBank();
    const order = await bank.paidOrder();
    await bank.pay.refund(order.id, { amount: 30000, outside: { reference: 'T1' } });
    await order.hear(refunded('20000'));
    await order.cue((bank.says = refunded('20000')));
    expect((await order.current()).refundedAmount).toBe('50000');
    const { status } = await bank.pay.refund(order.id, { outside: { reference: 'T2' } });
    await bank.advance(48 * HOUR, HOUR);
    expect([status, await order.status()]).toEqual(['refunded', 'refunded']);
    expect(bank.events.map(({ type, amount }) => `${type} ${amount}`)).toEqual(
      ['30000', '20000', '100000'].map((amount) => `session.refunded ${amount}`),
    );
    expect(bank.calls('refund')).toEqual([]);
  });
});

describe('confirming', () => {
  it('a short payment pays the order once, with who said so and what came', async () => {
    const bank = await openBank();
    const { id, caseId, ...order } = await paidShort(bank);
    const other = await bank.another();
    await Promise.all([bank.pay, other, bank.pay].map((pay) => pay.confirm(id, { caseId, ...BY })));
    await order.hear(SHORT);
    await bank.advance(48 * HOUR, HOUR);
    expect(bank.types()).toEqual(['payment.unexpected', 'session.paid']);
    const confirmed = { ...BY, amount: '149000' };
    expect(bank.events[1]).toMatchObject({
      confirmed,
      late: false,
      session: { status: 'paid', amount: '150000', confirmed },
    });
    expect((await caseOf(order)).resolution).toMatchObject({ type: 'confirmed', ...BY });
    expect(await order.view()).toMatchObject({
      status: 'paid',
      receipt: { amount: '149000' },
      strayPayments: undefined,
    });
  });

  it.each(['149000', '160000'])('%s lets just that much be refunded', async (amount) => {
    const bank = await openBank();
    const { id, caseId } = await paidShort(bank, 'qris', { ...PAID, amount });
    await bank.pay.confirm(id, { caseId });
    expect(await bank.pay.refund(id, { idempotencyKey: 'all' })).toMatchObject({
      status: 'refunded',
      refundedAmount: amount,
    });
  });

  it('an overpayment whose excess has gone back makes that a refund of the order', async () => {
    const bank = await openBank();
    const over = { ...PAID, amount: '160000' };
    const order = await paidShort(bank, 'va_bca', over);
    await bank.pay.refund(order.id, { caseId: order.caseId, amount: 10000 });
    await bank.pay.confirm(order.id, { caseId: order.caseId });
    await order.hear({ ...over, refundedAmount: '10000' });
    expect(bank.types()).toEqual(['payment.unexpected', 'session.paid', 'session.refunded']);
    expect(await order.current()).toMatchObject({ status: 'paid', refundedAmount: '10000' });
  });

  it('money that came after a cancel pays that session, and closes a newer one', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await bank.pay.cancel(order.id);
    await order.hear(PAID);
    const newer = await bank.pay.createSession(order.terms);
    const { version } = await order.view();
    await bank.pay.confirm(order.id, { caseId: (await caseOf(order)).id });
    expect((await bank.pay.findSession(order.orderId))!.id).toBe(order.id);
    expect((await order.view()).version).toBeGreaterThan(version);
    expect(await bank.pay.getView(newer.id)).toMatchObject({
      status: 'canceled',
      paidElsewhere: true,
    });
  });

  it('two cases of one order at once pays it by one', async () => {
    const bank = await openBank();
    const order = await bank.order();
    for (const amount of ['1000', '2000']) await order.hear({ ...PAID, amount });
    const servers = [bank.pay, await bank.another()];
    const { cases } = await order.current();
    const codes = await Promise.all(
      cases!.map(({ id }, at) => codeOf(servers[at].confirm(order.id, { caseId: id }))),
    );
    expect(codes.sort()).toEqual(['done', 'not_confirmable']);
  });

  it('and refunding at once does one or the other', async () => {
    const bank = await openBank();
    const { id, caseId, ...order } = await paidShort(bank);
    const other = await bank.another();
    const codes = await Promise.all(
      [other.refund(id, { caseId }), bank.pay.confirm(id, { caseId })].map(codeOf),
    );
    expect(codes.filter((code) => code === 'done')).toHaveLength(1);
    expect(bank.calls('refund').length + Number((await order.status()) === 'paid')).toBe(1);
  });

  it('needs the case named, and refuses another currency', async () => {
    const bank = await openBank();
    const { id, caseId } = await paidShort(bank, 'va_bca', {
      ...PAID,
      amount: '10.00',
      currency: 'USD',
    });
    await expect(bank.pay.confirm(id)).rejects.toThrow(caseId);
    expect(await codeOf(bank.pay.confirm(id, { caseId }))).toBe('not_confirmable');
    expect(await codeOf(bank.pay.confirm(id, { caseId: 'case_0' }))).toBe('case_not_found');
    const { refund } = await bank.pay.refund(id, { caseId, outside: { reference: 'T' } });
    expect(refund.amount).toBe('10.00');
  });
});

describe('unconfirmed money', () => {
  it('is cleared by the provider showing it', async () => {
    const bank = await openBank();
    const order = await unconfirmed(bank);
    expect(await caseOf(order)).toMatchObject({
      type: 'unconfirmed',
      ...MONEY,
      resolution: undefined,
    });
    bank.says = PAID;
    await bank.advance(HOUR, MINUTE);
    expect(bank.events.at(-1).session.cases).toMatchObject([{ resolution: { type: 'cleared' } }]);
  });

  it('stays open past the last look-up, a cancel and a prune', async () => {
    const bank = await openBank();
    const order = await unconfirmed(bank);
    await bank.pay.cancel(order.id);
    await bank.advance(800 * 24 * HOUR, 48 * HOUR);
    expect(await bank.pay.prune({ olderThanDays: 0 })).toBe(0);
    expect((await caseOf(order)).resolution).toBeUndefined();
    expect(await bank.pruneAll()).toBe(1);
  });

  it.each([undefined, 'claimed'])(
    'that was confirmed is not counted again (claimed as %s)',
    async (paymentId) => {
      const bank = await openBank();
      const { id, caseId, ...order } = await unconfirmed(bank, { ...PAID, paymentId });
      await bank.pay.confirm(id, { caseId, ...BY });
      expect(await order.view()).toMatchObject({ status: 'paid', checking: undefined });
      await bank.advance(HOUR, MINUTE);
      // An adapter takes a failure of what was paid for a reversal.
      expect(bank.calls('status').at(-1)!.given[0].paid).toBe(false);
      await order.hear((bank.says = { ...PAID, paymentId: 'real' }));
      await bank.advance(48 * HOUR, HOUR);
      expect(bank.types()).toEqual(['payment.unconfirmed', 'session.paid']);
      expect((await order.current()).attempt!.payments).toHaveLength(1);
      await order.hear({ ...PAID, paymentId: 'second' });
      expect(bank.events.at(-1).reason).toBe('duplicate');
    },
  );

  it('that was confirmed, and turns out to be less, is put right and needs a person again', async () => {
    const bank = await openBank();
    const { id, caseId, ...order } = await unconfirmed(bank);
    await bank.pay.confirm(id, { caseId });
    await order.hear(SHORT);
    expect(await order.current()).toMatchObject({
      status: 'paid',
      confirmed: { amount: '149000' },
    });
    expect(await caseOf(order, 1)).toMatchObject({ amount: '149000', resolution: undefined });
    expect((await bank.pay.report({ from: 0, to: '2030-01-01' })).totals[0].net).toBe('149000');
  });

  it('that is dismissed frees the buyer to pay, and still pays if it shows', async () => {
    const bank = await openBank();
    const { id, caseId, ...order } = await unconfirmed(bank);
    const before = await order.view();
    await bank.pay.dismiss(id, { caseId, ...BY });
    await bank.pay.dismiss(id, { caseId, by: 'staff-2' });
    expect((await caseOf(order)).resolution).toMatchObject({ type: 'dismissed', ...BY });
    const after = await order.view();
    expect([before.checking, after.checking, after.version > before.version]).toEqual([
      true,
      undefined,
      true,
    ]);
    expect(await codeOf(bank.pay.confirm(id, { caseId }))).toBe('case_closed');
    expect((await order.pick('qris')).attempt!.status).toBe('pending');
    await order.hear(PAID);
    expect(await order.status()).toBe('paid');
  });

  it('that the shop has sent back pays nothing when it shows', async () => {
    const bank = await openBank();
    const { id, caseId, ...order } = await unconfirmed(bank);
    expect(await codeOf(bank.pay.refund(id, { caseId }))).toBe('refund_unsupported');
    await bank.pay.refund(id, { caseId, outside: { reference: 'T' } });
    await order.hear((bank.says = PAID));
    await bank.advance(HOUR, MINUTE);
    expect(bank.types()).toEqual(['payment.unconfirmed']);
    expect(await order.view()).toMatchObject({
      status: 'open',
      checking: undefined,
      strayPayments: [],
    });
  });
});

describe('a charge in doubt', () => {
  it('is cleared when the provider has no such charge', async () => {
    const { bank, order } = await doubted();
    expect(await caseOf(order)).toMatchObject({
      type: 'charge_in_doubt',
      ...MONEY,
      resolution: undefined,
    });
    bank.says = { status: 'not_found' };
    await bank.advance(10 * MINUTE, MINUTE);
    expect((await caseOf(order)).resolution!.type).toBe('cleared');
  });

  it('is one case with a webhook that claims it', async () => {
    const { bank, order, caseId } = await doubted();
    await order.cue();
    await bank.advance(6 * MINUTE, MINUTE);
    expect((await order.current()).cases).toMatchObject([{ id: caseId, type: 'unconfirmed' }]);
  });

  it('blocks no more once dismissed, until a webhook claims it', async () => {
    const { bank, order, caseId } = await doubted();
    const { reference } = order;
    await bank.pay.dismiss(order.id, { caseId });
    expect((await order.pick('qris')).attempt!.action).toEqual(PENDING.action);
    await order.cue({ ...PAID, reference });
    expect((await order.view()).checking).toBe(true);
    await bank.advance(6 * MINUTE, MINUTE);
    expect(await caseOf(order, 1)).toMatchObject({ type: 'unconfirmed', resolution: undefined });
  });

  it('pays the order when confirmed', async () => {
    const { bank, order, caseId } = await doubted();
    expect((await bank.pay.confirm(order.id, { caseId })).status).toBe('paid');
  });
});

describe('a failed refund', () => {
  it('is made again by its case, as a refund of the order', async () => {
    const { bank, order, caseId } = await failedRefund();
    expect(await caseOf(order)).toMatchObject({ type: 'refund_failed', amount: '50000' });
    await Promise.all([1, 2].map(() => bank.pay.refund(order.id, { caseId, by: 'staff-1' })));
    expect((await order.current()).refundedAmount).toBe('50000');
    expect((await caseOf(order)).resolution).toMatchObject({ type: 'refunded', by: 'staff-1' });
  });

  it('is closed by a new refund that covers it, also from the dashboard', async () => {
    const { bank, order } = await failedRefund();
    await bank.pay.refund(order.id, { amount: 1000, idempotencyKey: 'b' });
    expect((await caseOf(order)).resolution).toBeUndefined();
    await order.cue((bank.says = refunded('51000')));
    expect((await caseOf(order)).resolution!.type).toBe('refunded');
  });

  it('stays one case when its retry fails too', async () => {
    const { bank, order, caseId } = await failedRefund();
    bank.script.refund = async () => ({ status: 'pending' });
    bank.script.refundStatus = async () => ({ status: 'failed' });
    await bank.pay.refund(order.id, { caseId });
    await bank.advance(MINUTE);
    expect((await order.current()).cases).toMatchObject([
      { resolution: undefined, refunds: [{ status: 'failed' }] },
    ]);
  });
});

describe('a reversal', () => {
  it('cannot be refunded, and is cleared when the money comes back as a case of its own', async () => {
    const bank = await openBank();
    const order = await bank.paidOrder();
    await order.hear((bank.says = { status: 'reversed' }));
    const { id: caseId, type } = await caseOf(order);
    expect([type, await codeOf(bank.pay.refund(order.id, { caseId }))]).toEqual([
      'reversal',
      'not_refundable',
    ]);
    bank.says = PAID;
    await bank.advance(HOUR, MINUTE);
    expect((await order.current()).cases).toMatchObject([
      { resolution: { type: 'cleared' } },
      { type: 'unexpected', resolution: undefined },
    ]);
  });
});

describe('dismissing money that paid nothing', () => {
  it("takes it off the buyer's screen, and leaves it in the books", async () => {
    const bank = await openBank();
    const { id, caseId, ...order } = await paidShort(bank);
    await bank.pay.dismiss(id, { caseId });
    expect((await order.view()).strayPayments).toEqual([]);
    expect((await bank.pay.report({ from: 0, to: '2030-01-01' })).totals).toMatchObject([
      { takings: '0', net: '149000' },
    ]);
  });
});

describe('refresh', () => {
  it('finds money on a replaced code at once, and says when the provider is silent', async () => {
    const shop = await openShop();
    const buyer = await shop.buyer();
    await buyer.pick('va_bca');
    const old = await buyer.reference();
    await buyer.pick('qris');
    shop.sandbox.failNext('midtrans', 'down', { times: 9 });
    expect(await codeOf(shop.pay.refresh(buyer.id))).toBe('outcome_unknown');
    shop.sandbox.clearFaults();
    await shop.sandbox.pay(old, { late: true, webhook: 'drop' });
    expect(await shop.pay.refresh(buyer.id)).toMatchObject({
      status: 'paid',
      attempt: { reference: old },
    });
  });

  it('gives the session while a claim is unconfirmed, or nothing was started', async () => {
    const bank = await openBank();
    for (const { id } of [await unconfirmed(bank), await bank.order({}, null)]) {
      expect((await bank.pay.refresh(id)).status).toBe('open');
    }
  });
});
