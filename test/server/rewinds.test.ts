import { describe, expect, it } from 'vitest';
import { failing, openBank, PAID, PENDING } from '../support/bank.js';
import { HOUR, MINUTE, SECOND } from '../support/time.js';

describe('after a restore', () => {
  it('no event, attempt or version is taken for an earlier one', async () => {
    const bank = await openBank();
    const order = await bank.order({}, null);
    const restore = bank.backUp();
    await order.pick('va_bca');
    await order.hear({ status: 'failed' });
    const before = await order.pick('qris');
    await restore();
    bank.jump(MINUTE);
    const after = await order.pick('va_bca');
    await order.hear({ status: 'failed' });
    await order.hear(PAID);
    expect(new Set(bank.events.map(({ id }) => id)).size).toBe(3);
    expect(bank.events[1].attempt.id).not.toBe(bank.events[0].attempt.id);
    expect(after.version).toBeGreaterThan(before.version);
  });

  it('the same news has the same id, so the shop does not act twice', async () => {
    const bank = await openBank();
    const order = await bank.order();
    const restore = bank.backUp();
    const tell = async () => {
      await order.hear({ ...PAID, paymentId: 'p1' });
      await order.hear({ ...PAID, paymentId: 'p1', refundedAmount: '1000' });
      return bank.events.splice(0).map(({ id }) => id);
    };
    const first = await tell();
    await restore();
    bank.jump(HOUR);
    expect(await tell()).toEqual(first);
    expect(first).toHaveLength(2);
  });

  it.each([
    ['another second payment', (n) => ({ ...PAID, paymentId: `p${n}` })],
    ['another refund', (n) => ({ ...PAID, paymentId: 'p0', refundedAmount: `${n}000` })],
  ])('%s has another id', async (_, news) => {
    const bank = await openBank();
    const order = await bank.order();
    await order.hear({ ...PAID, paymentId: 'p0' });
    const restore = bank.backUp();
    await order.hear(news(1));
    await restore();
    await order.hear(news(2));
    expect(new Set(bank.events.map(({ id }) => id)).size).toBe(3);
  });

  it.each([true, false])(
    'money on a lost attempt pays its session (proven: %s)',
    async (confirmed) => {
      const bank = await openBank();
      const order = await bank.order({}, null);
      const restore = bank.backUp();
      await order.pick('qris');
      const { reference } = order;
      await restore();
      await order.pick('va_bca');
      await order.hear({ ...PENDING, reference });
      expect((await order.current()).attempts).toHaveLength(1);
      bank.script.status = async (attempt) => (attempt.reference === reference ? PAID : PENDING);
      await order.hear({ ...PAID, reference, confirmed });
      await order.hear({ ...PAID, reference, confirmed });
      expect(bank.events).toMatchObject([
        { type: 'session.paid', attempt: { reference, method: 'qris' } },
      ]);
      expect((await order.current()).attempts.map(({ status }) => status)).toEqual([
        'paid',
        'canceled',
      ]);
      expect(bank.logged(/store has lost/)).toHaveLength(1);
    },
  );

  it('money for a lost session is in the log with its amount', async () => {
    const bank = await openBank();
    const restore = bank.backUp();
    const order = await bank.order();
    await restore();
    expect(await order.hear(PAID)).toBe(200);
    expect(bank.logs).toMatchObject([
      { level: 'warn', reference: order.reference, amount: '150000' },
    ]);
  });

  describe('a refund', () => {
    /** A provider that knows a refund by its id, as they do. */
    async function refundedAndRestored() {
      const made = new Map<string, string>();
      const bank = await openBank({
        refund: async (_, { id, amount }) => {
          if (!made.has(id)) made.set(id, amount);
          return { status: 'succeeded', amount: made.get(id) };
        },
        refundStatus: async (_, { id }) => ({
          status: made.has(id) ? 'succeeded' : 'not_found',
          amount: made.get(id),
        }),
      });
      const order = await bank.paidOrder();
      bank.says = async () => ({
        ...PAID,
        refundedAmount: `${[...made.values()].reduce((a, b) => a + +b, 0)}`,
      });
      const restore = bank.backUp();
      const refund = (idempotencyKey, amount) =>
        bank.pay.refund(order.id, { idempotencyKey, amount });
      await refund('a', 30000);
      await restore();
      const books = async () => {
        await bank.advance(HOUR, 10 * MINUTE);
        return [[...made.values()], (await order.current()).refundedAmount];
      };
      return { bank, refund, books };
    }

    it('under a new key is a new one', async () => {
      const { refund, books } = await refundedAndRestored();
      await refund('b', 50000);
      expect(await books()).toEqual([['30000', '50000'], '80000']);
    });

    it.each([0, HOUR])('under its old key is made and counted once, %i ms on', async (ms) => {
      const { bank, refund, books } = await refundedAndRestored();
      await bank.advance(ms);
      expect((await refund('a', 30000)).refundedAmount).toBe('30000');
      expect(await books()).toEqual([['30000'], '30000']);
    });

    it('under its old key with another amount is refused', async () => {
      const { bank, refund } = await refundedAndRestored();
      await expect(refund('a', 50000)).rejects.toThrow(/is of 30000 IDR/);
      await bank.settle();
      expect(bank.events.at(-1).session.refundedAmount).toBe('30000');
    });
  });

  it('an attempt that was lost is written back as canceled, from its session’s start', async () => {
    const bank = await openBank();
    const order = await bank.order({}, null);
    const restore = bank.backUp();
    await order.pick('qris');
    await restore();
    bank.jump(MINUTE);
    await order.cue();
    const { createdAt, attempts } = await order.current();
    expect(attempts).toMatchObject([{ status: 'canceled', createdAt }]);
    expect(bank.logs).toMatchObject([{ sessionId: order.id, reference: order.reference }]);
  });
});

describe('after the clock goes back', () => {
  const YEAR = 365 * 24 * HOUR;

  it.each([false, true])('checks and events go on (restarted: %s)', async (restarted) => {
    let down = true;
    const heard: string[] = [];
    const onEvent = ({ type }) => (down ? Promise.reject(new Error('Down.')) : heard.push(type));
    const bank = await openBank({}, { onEvent });
    const order = await bank.order();
    await order.hear({ status: 'failed' });
    await bank.advance(MINUTE, 20 * SECOND);
    if (restarted) await bank.restart();
    bank.jump(-YEAR);
    down = false;
    bank.says = PAID;
    await bank.advance(3 * MINUTE, 20 * SECOND);
    expect(heard).toEqual(['attempt.failed', 'session.paid']);
    await bank.advance(3 * 24 * HOUR, 6 * HOUR);
    expect(await bank.pay.prune({ olderThanDays: 0 })).toBe(1);
  });

  it('a refresh, a pause and a rate limit do not wait for it', async () => {
    const bank = await openBank({}, { limits: { requestsPerMinute: 1 } });
    const order = await bank.order();
    bank.says = failing('rate_limited', 'Wait.', 30 * SECOND);
    await order.refresh();
    expect((await order.refresh()).status).toBe(429);
    bank.jump(-YEAR);
    await bank.advance(2 * MINUTE, MINUTE);
    bank.says = PAID;
    bank.jump(MINUTE);
    expect(await (await order.refresh()).json()).toMatchObject({ status: 'paid' });
  });
});
