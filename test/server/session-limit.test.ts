import { describe, expect, it } from 'vitest';
import { HELD, openBank, PAID } from '../support/bank.js';
import { codeOf } from '../support/cases.js';

describe('an order’s fifty sessions', () => {
  /** Fifty sessions, the second of which an edit replaced before `news` came for it. */
  async function nearlyFull(news?: object) {
    const bank = await openBank();
    const start = (more = {}, method: string | null = null) =>
      bank.order({ orderId: 'A', ...more }, method);
    await start();
    const edited = await start({ amount: 1000, replace: true }, 'card');
    const last = await start({ amount: 2000, replace: true });
    if (news) await edited.hear(news);
    await bank.pay.cancel(last.id);
    for (let count = 0; count < 47; count++) await bank.pay.cancel((await start()).id);
    return start;
  }

  it.each([
    ['nothing', undefined, 'done'],
    ['a visit', { status: 'viewed' }, 'done'],
    ['a payment', PAID, 'too_many_sessions'],
    ['a hold', HELD, 'too_many_sessions'],
  ])('leave out an edited one only if it had no money: %s', async (_, news, code) => {
    const start = await nearlyFull(news);
    expect(await codeOf(start())).toBe(code);
  });
});
