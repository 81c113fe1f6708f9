import { describe, expect, it } from 'vitest';
import { failing, openBank, PAID } from '../support/bank.js';
import { HOUR, MINUTE, SECOND } from '../support/time.js';

const lost = failing('unknown', 'No reply.');

async function inDoubt() {
  const bank = await openBank({ create: lost });
  bank.says = lost;
  const order = await bank.order({}, null);
  await expect(order.pick('ovo')).rejects.toMatchObject({ code: 'outcome_unknown' });
  delete bank.script.create;
  const alarms = () => bank.events.filter(({ type }) => type === 'payment.unconfirmed');
  return { bank, order, alarms };
}

describe('a charge in doubt', () => {
  it('is raised and logged once, after five minutes', async () => {
    const { bank, order, alarms } = await inDoubt();
    await bank.advance(5 * MINUTE - 10 * SECOND, 10 * SECOND);
    expect(alarms()).toEqual([]);
    await bank.advance(20 * SECOND, 10 * SECOND);
    expect(alarms()).toMatchObject([
      {
        chargeInDoubt: true,
        reason: 'no_answer',
        claimed: { status: 'unknown' },
        attempt: { reference: order.reference },
      },
    ]);
    await bank.advance(48 * HOUR, HOUR);
    expect(alarms()).toHaveLength(1);
    expect(bank.logged(/charge in doubt/)).toMatchObject([{ reference: order.reference }]);
  });

  it.each([0, 6 * MINUTE, HOUR])('lets go of its order at a cancel after %i ms', async (ms) => {
    const { bank, order } = await inDoubt();
    await bank.advance(ms, MINUTE);
    await bank.pay.cancel(order.id);
    const again = await bank.order(order.terms);
    expect(await again.view()).toMatchObject({
      checking: undefined,
      attempt: { status: 'pending' },
    });

    await order.hear(PAID);
    expect(bank.events.at(-1)).toMatchObject({ reason: 'after_cancel' });
  });

  it('is not let go by a cancel during its call', async () => {
    const bank = await openBank();
    const order = await bank.order({}, null);
    bank.says = lost;
    bank.script.create = async () => (await bank.pay.cancel(order.id), lost());
    await order.pick('ovo').catch(() => undefined);
    expect((await order.view()).checking).toBe(true);
    await bank.pay.cancel(order.id);
    expect((await order.view()).checking).toBeUndefined();
  });

  it('blocks and is raised again when a webhook then claims its money', async () => {
    const { bank, order, alarms } = await inDoubt();
    await bank.advance(6 * MINUTE, MINUTE);
    await bank.pay.cancel(order.id);
    await order.cue();
    expect((await order.view()).checking).toBe(true);
    await bank.advance(6 * MINUTE, MINUTE);
    expect(alarms().map(({ claimed }) => claimed.status)).toEqual(['unknown', 'paid']);

    await bank.pay.cancel(order.id);
    await order.cue();
    expect((await order.view()).checking).toBeUndefined();
  });
});
