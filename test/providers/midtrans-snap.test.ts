import { midtrans } from 'pay-elements/providers/midtrans';
import { describe, expect, it } from 'vitest';
import { DAY, MINUTE } from '../support/time.js';
import { openMidtransShop, RETURN_URL } from './adapter-shop.js';

async function openPage(input?: object) {
  const shop = await openMidtransShop((sandbox, fetch) =>
    midtrans({ ...sandbox.midtrans, snap: true, fetch }),
  );
  return { ...shop, ...(await shop.start('midtrans_snap', input)) };
}

describe('Snap', () => {
  it('stays open while the status is 404, and is paid on its page', async () => {
    const { action, read, sentTo } = await openPage({ expiresIn: 3600 });
    expect((await read(2 * MINUTE)).attempts[0].status).toBe('pending');
    expect(sentTo('/status').length).toBeGreaterThan(0);
    const back = await fetch(action.url, {
      method: 'POST',
      body: 'choice=pay',
      redirect: 'manual',
    });
    expect(back.headers.get('location')).toBe(RETURN_URL);
    expect((await read()).status).toBe('paid');
  });

  it('ends when the session does, counted from its creation', async () => {
    const { sandbox, reference, clock } = await openPage({ expiresIn: 3600 });
    expect(sandbox.payment(reference).expiresAt).toBe(clock() + 3_600_000);
  });

  it('is paid after a denial, and the old denial does not unpay it', async () => {
    const { sandbox, reference, read, events } = await openPage();
    await sandbox.fail(reference);
    expect((await read()).attempts[0].status).toBe('pending');
    await sandbox.pay(reference);
    await read();
    const [denial] = sandbox.webhooks(reference);
    expect(denial.body).toContain('"deny"');
    await sandbox.sendWebhook(denial);
    expect((await read(MINUTE)).status).toBe('paid');
    expect(events.map(({ type }) => type)).toEqual(['session.paid']);
  });

  it('follows the paid transaction when the order id names a denied one', async () => {
    const { sandbox, reference, read, rewrite, pay, id } = await openPage();
    const denied = { transaction_id: 'other', transaction_status: 'deny', status_code: '202' };
    rewrite(`/${reference}/`, (body) => ({ ...body, ...denied }));
    await sandbox.pay(reference);
    expect((await read()).status).toBe('paid');
    await sandbox.repeatWebhook(reference);
    expect((await read(MINUTE)).status).toBe('paid');
    await pay.refund(id, { idempotencyKey: 'all' });
    expect((await read()).status).toBe('refunded');
  });

  it('is not paid by a notification that points at another order’s transaction', async () => {
    const { sandbox, reference, read, start } = await openPage();
    const other = await start('qris');
    await sandbox.pay(other.reference);
    sandbox.midtrans.controls.pickMethod(reference);
    const [pending] = sandbox.webhooks(reference);
    const transaction_id = sandbox.payment(other.reference).id;
    const body = JSON.stringify({ ...JSON.parse(pending.body), transaction_id });
    await read();
    await sandbox.sendWebhook({ ...pending, body });
    expect((await read(MINUTE)).status).toBe('open');
  });

  it('tells the wallets’ apps where to send the buyer', async () => {
    const { sent } = await openPage();
    const back = { callback_url: RETURN_URL };
    expect(sent[0].body).toMatchObject({
      gopay: { enable_callback: true, ...back },
      shopeepay: back,
      dana: back,
    });
  });

  it('makes a new page once the first has lived its seven days', async () => {
    const { action, read, pay, id } = await openPage({ expiresIn: 30 * 86_400 });
    await read(7 * DAY);
    const { attempt } = await pay.startAttempt(id, { method: 'midtrans_snap' });
    expect(attempt!.action).toMatchObject({ type: 'redirect' });
    expect(attempt!.action).not.toEqual(action);
  });

  it('counts the method that the buyer picks on the page', async () => {
    const { action, read, sandbox, reference } = await openPage();
    await fetch(action.url, { method: 'POST', body: 'way=dana&choice=pay', redirect: 'manual' });
    expect([(await read()).status, sandbox.payment(reference).method]).toEqual(['paid', 'dana']);
  });

  it('has the refunds of the method that was picked', async () => {
    const { sandbox, start, pay, sentTo } = await openPage();
    const unsupported = { code: 'refund_unsupported' };
    async function paidBy(via: string) {
      const { id, reference, read } = await start('midtrans_snap');
      sandbox.midtrans.controls.addFee(reference, 1071);
      await sandbox.pay(reference, { via });
      await read();
      return (amount?: number) => pay.refund(id, { amount, idempotencyKey: `${amount}` });
    }
    await expect((await paidBy('bca_va'))()).rejects.toMatchObject(unsupported);
    const refundOvo = await paidBy('ovo');
    await expect(refundOvo(1000)).rejects.toMatchObject(unsupported);
    expect(sentTo('/refund')).toEqual([]);
    expect((await refundOvo()).status).toBe('refunded');
  });

  it('logs why a page was refused', async () => {
    const { sandbox, start, logs } = await openPage();
    sandbox.failNext('midtrans', 'refused', { words: 'expiry unit is not valid' });
    await expect(start('midtrans_snap')).rejects.toThrow();
    expect(JSON.stringify(logs)).toContain('expiry unit is not valid');
  });

  it.each([
    [false, 'canceled'],
    [true, 'expired'],
  ])('closes the page (method picked: %s)', async (picked, status) => {
    const { sandbox, reference, pay, id } = await openPage();
    if (picked) sandbox.midtrans.controls.pickMethod(reference);
    await pay.cancel(id);
    expect(sandbox.payment(reference).status).toBe(status);
  });
});
