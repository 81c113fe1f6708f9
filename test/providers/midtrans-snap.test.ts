import { midtrans } from 'pay-elements/providers/midtrans';
import { describe, expect, it } from 'vitest';
import { openShop, RETURN_URL } from './midtrans-shop.js';

async function openPage(input?: object) {
  const shop = await openShop((sandbox, fetch) =>
    midtrans({ ...sandbox.midtrans, snap: true, fetch }),
  );
  return { ...shop, ...(await shop.start('midtrans_snap', input)) };
}

describe('Snap', () => {
  it('stays open while the status is 404, and is paid on its page', async () => {
    const { action, read, sentTo } = await openPage({ expiresIn: 3600 });
    expect((await read(120)).attempts[0].status).toBe('pending');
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
    expect((await read(60)).status).toBe('paid');
    expect(events.map(({ type }) => type)).toEqual(['session.paid']);
  });

  it('follows the paid transaction when the order id names a denied one', async () => {
    const { sandbox, reference, read, rewrite, pay, id } = await openPage();
    const denied = { transaction_id: 'other', transaction_status: 'deny', status_code: '202' };
    rewrite(`/${reference}/`, (body) => ({ ...body, ...denied }));
    await sandbox.pay(reference);
    expect((await read()).status).toBe('paid');
    await sandbox.repeatWebhook(reference);
    expect((await read(60)).status).toBe('paid');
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
    expect((await read(60)).status).toBe('open');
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
