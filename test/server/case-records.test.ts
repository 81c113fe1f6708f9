import { describe, expect, it } from 'vitest';
import { HELD, MONEY, openBank, PAID, refunded } from '../support/bank.js';
import {
  BY,
  caseOf,
  codeOf,
  doubted,
  endsOf,
  failedRefund,
  paidShort,
  SHORT,
  unconfirmed,
} from '../support/cases.js';
import { HOUR, MINUTE } from '../support/time.js';

const DAY = 24 * HOUR;
const refusal = (code: string, message: RegExp) => ({
  code,
  message: expect.stringMatching(message),
});

describe('what a case says', () => {
  it.each([
    [
      { amount: '12.50', currency: 'usd' },
      { amount: '12.50', currency: 'USD' },
    ],
    [
      { amount: '70000', currency: undefined },
      { amount: '70000', currency: 'IDR' },
    ],
    [{ amount: undefined, currency: 'USD' }, MONEY],
    [{ amount: '0' }, MONEY],
    [{ amount: '+7' }, MONEY],
    [{ amount: '7e3' }, MONEY],
    [{ amount: '7', currency: 'USDT' }, MONEY],
    [{ amount: '7', currency: '360' }, MONEY],
  ])('a claim of %o is about %o', async (claimed, money) => {
    const order = await unconfirmed(await openBank(), { ...PAID, ...claimed });
    expect(await caseOf(order)).toMatchObject({ ...money, reason: 'not_paid' });
  });

  it('has an id of its own, and names the attempt that got the money', async () => {
    const bank = await openBank();
    const order = await paidShort(bank);
    await order.hear({ ...PAID, amount: '1000' });
    await order.pick('qris');
    const { attempt } = await order.current();
    await order.hear({ ...SHORT, reference: attempt!.reference });
    const { cases, attempts } = await order.current();
    const ids = cases!.map(({ id }) => id);
    expect(new Set(ids).size).toBe(3);
    expect(ids.join(' ')).toMatch(/^(case_\w{24} ?){3}$/);
    expect(cases!.map(({ attemptId }) => attemptId)).toEqual(
      [0, 0, 1].map((at) => attempts[at].id),
    );
  });

  it('is not found in a session that has none', async () => {
    const bank = await openBank();
    const { id } = await bank.order();
    await expect(bank.pay.dismiss(id, { caseId: 'case_0' })).rejects.toMatchObject({
      ...refusal('case_not_found', /no case with this id/),
      field: 'caseId',
    });
  });

  it('keeps its order listed until the last one, in any of its sessions, is closed', async () => {
    const bank = await openBank();
    const order = await paidShort(bank);
    await order.hear({ ...PAID, amount: '1000' });
    await bank.pay.cancel(order.id);
    await bank.pay.cancel((await bank.pay.createSession(order.terms)).id);
    await bank.pay.dismiss(order.id, { caseId: order.caseId });
    await bank.advance(10 * DAY, 2 * DAY);
    expect(await bank.pay.prune({ olderThanDays: 0 })).toBe(0);
    expect(await bank.pruneAll()).toBe(1);
  });
});

describe('a case closes by itself', () => {
  it('as cleared, when the bank takes stray money back', async () => {
    const order = await paidShort(await openBank());
    await order.hear({ status: 'reversed' });
    expect(await endsOf(order)).toEqual(['cleared']);
    expect(await order.status()).toBe('open');
  });

  it('in the name of whoever sent the last of the money back', async () => {
    const bank = await openBank();
    const { id, caseId, ...order } = await paidShort(bank);
    await bank.pay.refund(id, { caseId, amount: 1000, idempotencyKey: 'a', by: 'first' });
    await bank.pay.refund(id, { caseId, amount: 2000, idempotencyKey: 'b', by: 'second' });
    await bank.pay.refund(id, { caseId, idempotencyKey: 'c', by: 'last', reason: 'Short' });
    const { resolution } = await caseOf(order);
    expect(resolution).toMatchObject({ type: 'refunded', by: 'last', note: 'Short' });
    bank.jump(MINUTE);
    await order.hear(SHORT);
    expect((await caseOf(order)).resolution).toEqual(resolution);
  });

  it('in nobody’s name, when a reversal follows a part refund', async () => {
    const bank = await openBank();
    const { id, caseId, ...order } = await paidShort(bank);
    await bank.pay.refund(id, { caseId, amount: 1000, by: 'staff-1' });
    await order.hear({ status: 'reversed' });
    expect((await caseOf(order)).resolution).toEqual({ type: 'cleared', at: expect.any(String) });
  });

  it('when a claimed hold turns out to have ended', async () => {
    const bank = await openBank();
    const order = await unconfirmed(bank, HELD);
    bank.says = { status: 'canceled' };
    await bank.advance(10 * MINUTE, 2 * MINUTE);
    expect(await endsOf(order)).toEqual(['cleared']);
  });

  it('when claimed money shows after the provider is no longer asked', async () => {
    const bank = await openBank();
    const order = await unconfirmed(bank);
    await bank.advance(8 * DAY, 4 * DAY);
    expect(await endsOf(order)).toEqual(['open']);
    await order.hear(PAID);
    expect(await endsOf(order)).toEqual(['cleared']);
  });

  it('but not a reversal, when only another payment comes', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear({ ...PAID, paymentId: 'p1' });
    await order.hear({ status: 'reversed' });
    await order.cue((bank.says = { ...PAID, paymentId: 'p2' }));
    expect(await endsOf(order)).toEqual(['open', 'open']);
  });

  it('and each reversal only by the money that comes back after it', async () => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear({ ...PAID, paymentId: 'p1' });
    await order.hear({ status: 'reversed' });
    bank.jump(6 * MINUTE);
    await order.cue((bank.says = { ...PAID, paymentId: 'p2' }));
    await order.cue((bank.says = { ...PAID, paymentId: 'p1' }));
    expect(await endsOf(order)).toEqual(['cleared', 'open', 'open']);
    await order.cue((bank.says = { status: 'reversed', paymentId: 'p1' }));
    expect(await endsOf(order)).toEqual(['cleared', 'open', 'cleared', 'open']);
  });
});

describe('a case that a person has closed', () => {
  it.each([
    [BY, 'This case is closed: it was dismissed by "staff-1". Read the session again.'],
    [{}, 'This case is closed: it was dismissed. Read the session again.'],
  ])('says how, and by whom: %o', async (signed, message) => {
    const bank = await openBank();
    const { id, caseId } = await paidShort(bank);
    await bank.pay.dismiss(id, { caseId, ...signed });
    await expect(bank.pay.confirm(id, { caseId })).rejects.toMatchObject({ message });
  });

  it('cannot be dismissed once it is confirmed', async () => {
    const bank = await openBank();
    const { id, caseId } = await paidShort(bank);
    await bank.pay.confirm(id, { caseId });
    expect(await codeOf(bank.pay.dismiss(id, { caseId }))).toBe('case_closed');
  });

  it('hides its own money from the buyer, and no other', async () => {
    const bank = await openBank();
    const { id, caseId, ...order } = await paidShort(bank);
    await order.hear({ ...PAID, amount: '1000' });
    await order.hear({ ...PAID, amount: '2000.50' });
    await bank.pay.dismiss(id, { caseId });
    await bank.pay.dismiss(id, { caseId: (await caseOf(order, 1)).id });
    expect((await order.view()).strayPayments).toEqual([{ amount: '2000.50', currency: 'IDR' }]);
  });

  it('frees the order of its own attempt’s claim, and no other', async () => {
    const bank = await openBank();
    const order = await bank.order();
    const { reference } = order;
    await order.pick('qris');
    await order.cue({ ...PAID, reference });
    await order.cue();
    await bank.advance(6 * MINUTE, MINUTE);
    await bank.pay.dismiss(order.id, { caseId: (await caseOf(order)).id });
    expect((await order.view()).checking).toBe(true);
    await bank.pay.dismiss(order.id, { caseId: (await caseOf(order, 1)).id });
    expect(await order.view()).toMatchObject({
      checking: undefined,
      attempt: { status: 'pending' },
    });
  });

  it('does not free the order of a claim, when it was about other money', async () => {
    const bank = await openBank();
    const { id, caseId, ...order } = await paidShort(bank, 'va_bca', { ...SHORT, paymentId: 'p1' });
    await bank.pay.dismiss(id, { caseId });
    await order.cue({ ...PAID, paymentId: 'p2' });
    expect((await order.view()).checking).toBe(true);
  });

  it('ends a charge in doubt as canceled', async () => {
    const { bank, order, caseId } = await doubted();
    expect((await bank.pay.dismiss(order.id, { caseId })).attempt!.status).toBe('canceled');
  });
});

describe('confirming is refused, with the reason', () => {
  it('when an earlier session has paid the order', async () => {
    const bank = await openBank();
    const first = await bank.order();
    await bank.pay.cancel(first.id);
    await first.hear(SHORT);
    await bank.paidOrder(first.terms);
    await expect(
      bank.pay.confirm(first.id, { caseId: (await caseOf(first)).id }),
    ).rejects.toMatchObject(refusal('not_confirmable', /cannot be paid twice/));
  });

  it('for money that came while a method was being saved', async () => {
    const bank = await openBank();
    const order = await bank.order(
      { type: 'save', amount: undefined, customer: { id: 'c' } },
      'card',
    );
    await order.hear(PAID);
    await expect(bank.pay.confirm(order.id, { caseId: (await caseOf(order)).id })).rejects.toThrow(
      /not of the kind/,
    );
  });

  it('while its own money is being refunded, but not another case’s', async () => {
    const bank = await openBank({ refund: async () => ({ status: 'pending' }) });
    const { id, caseId, ...order } = await paidShort(bank);
    await bank.pay.refund(id, { caseId, amount: 1000, outside: { reference: 'T' } });
    await bank.pay.refund(id, { caseId });
    await expect(bank.pay.confirm(id, { caseId })).rejects.toThrow('This money is being refunded.');
    await expect(bank.pay.dismiss(id, { caseId })).rejects.toThrow(
      /closes when the refund is through/,
    );
    await order.hear({ ...PAID, amount: '1000' });
    expect((await bank.pay.confirm(id, { caseId: (await caseOf(order, 1)).id })).status).toBe(
      'paid',
    );
  });

  it('with no case named, listing the open ones', async () => {
    const bank = await openBank();
    const fresh = await bank.order();
    await expect(bank.pay.confirm(fresh.id)).rejects.toThrow(
      /static QRIS.* Others are paid by their provider/,
    );
    const order = await paidShort(bank);
    await order.hear({ ...PAID, amount: '1000' });
    const second = (await caseOf(order, 1)).id;
    await expect(bank.pay.confirm(order.id)).rejects.toThrow(`${order.caseId}, ${second}.`);
  });
});

describe('confirmed money', () => {
  it.each([
    [-1, false],
    [0, true],
  ])('that was paid %i ms from the expiry is late: %s', async (offset, late) => {
    const bank = await openBank();
    const order = await bank.order();
    const paidAt = Date.parse((await order.current()).expiresAt) + offset;
    await bank.advance(25 * HOUR);
    await order.hear({ ...SHORT, paidAt });
    await bank.pay.confirm(order.id, { caseId: (await caseOf(order)).id });
    await bank.settle();
    expect(bank.events.at(-1)).toMatchObject({ type: 'session.paid', late });
  });

  it('that only a person has seen is dated by its webhook, and keeps its id', async () => {
    const bank = await openBank();
    const paidAt = new Date(bank.now()).toISOString();
    const { id, caseId, ...order } = await unconfirmed(bank, { ...PAID, paymentId: 'p1' });
    await bank.pay.confirm(id, { caseId });
    expect((await order.view()).receipt!.paidAt).toBe(paidAt);
    await order.hear({ ...PAID, amount: '10.00', currency: 'USD', paymentId: 'p2' });
    await order.hear({ ...SHORT, paymentId: 'p1' });
    expect((await order.current()).cases).toMatchObject([
      { type: 'unconfirmed' },
      { currency: 'USD' },
      { amount: '149000', reason: 'amount_mismatch' },
    ]);
    expect(bank.logged(/another amount than was vouched for/)).toMatchObject([
      { sessionId: id, vouchedFor: '150000', amount: '149000' },
    ]);
    await expect(
      bank.pay.refund(id, { caseId: (await caseOf(order, 2)).id }),
    ).rejects.toMatchObject(refusal('not_refundable', /has paid the order. Leave out caseId/));
  });

  it('is proven with no new case when the amounts agree', async () => {
    const bank = await openBank();
    const { id, caseId, ...order } = await unconfirmed(bank);
    await bank.pay.confirm(id, { caseId });
    await order.hear({ ...PAID, amount: '150000.00' });
    expect(await endsOf(order)).toEqual(['confirmed']);
  });
});

describe('the case of a failed refund', () => {
  it('is closed by the refund that names it, of two that it would cover', async () => {
    const { bank, order } = await failedRefund();
    bank.script.refund = async () => ({ status: 'pending' });
    bank.script.refundStatus = async () => ({ status: 'failed' });
    await bank.pay.refund(order.id, { amount: 60000, idempotencyKey: 'b' });
    await bank.advance(MINUTE);
    delete bank.script.refund;
    await bank.pay.refund(order.id, { caseId: (await caseOf(order, 1)).id, reason: 'Again' });
    expect(await endsOf(order)).toEqual(['open', 'refunded']);
    expect((await caseOf(order, 1)).resolution!.note).toBe('Again');
  });

  it('is closed by a later refund of the same amount, and not by an earlier one', async () => {
    const bank = await openBank({
      refund: async () => ({ status: 'pending' }),
      refundStatus: async (_, { reason }) => ({ status: reason === 'slow' ? 'pending' : 'failed' }),
    });
    const order = await bank.paidOrder();
    for (const reason of ['slow', 'lost']) {
      await bank.pay.refund(order.id, { amount: 50000, idempotencyKey: reason, reason });
    }
    await bank.advance(MINUTE);
    bank.script.refundStatus = async () => ({ status: 'succeeded' });
    await bank.advance(MINUTE);
    expect([(await order.current()).refundedAmount, ...(await endsOf(order))]).toEqual([
      '50000',
      'open',
    ]);
    delete bank.script.refund;
    await bank.pay.refund(order.id, { amount: 50000, idempotencyKey: 'again' });
    expect(await endsOf(order)).toEqual(['refunded']);
  });

  it('is closed when small refunds have returned everything', async () => {
    const { bank, order } = await failedRefund();
    for (const total of ['40000', '80000', '120000'])
      await order.cue((bank.says = refunded(total)));
    expect(await endsOf(order)).toEqual(['open']);
    await order.cue((bank.says = refunded('150000')));
    expect(await endsOf(order)).toEqual(['refunded']);
  });

  it('is the only kind that a refund of the order closes', async () => {
    const bank = await openBank();
    const { id, ...order } = await paidShort(bank);
    await order.pick('card');
    const { attempt } = await order.current();
    await order.hear({ ...PAID, reference: attempt!.reference });
    await bank.pay.refund(id, { idempotencyKey: 'all' });
    expect(await endsOf(order)).toEqual(['open']);
  });
});
