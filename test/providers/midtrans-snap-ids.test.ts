import { midtrans } from 'pay-elements/providers/midtrans';
import { describe, expect, it } from 'vitest';
import { MINUTE } from '../support/time.js';
import { openMidtransShop } from './adapter-shop.js';

const BY_ID_ONLY = ['dana', 'bsi_va', 'danamon_va', 'seabank_va', 'saqu_va'];

async function openSnap() {
  const shop = await openMidtransShop((sandbox, fetch) =>
    midtrans({ ...sandbox.midtrans, snap: true, fetch }),
  );
  const { sandbox } = shop;

  /** A buyer with a page of their own, who can see and edit its notifications. */
  async function buyer(input?: object) {
    const page = await shop.start('midtrans_snap', input);
    const latest = () => sandbox.webhooks(page.reference).at(-1)!;
    return {
      ...page,
      latest,
      atMidtrans: () => sandbox.payment(page.reference).status,
      /** Gives the transaction's id. */
      async pick(method: string, { lost = false, check = true } = {}): Promise<string> {
        sandbox.dropWebhooks(lost);
        sandbox.midtrans.controls.pickMethod(page.reference, method);
        sandbox.dropWebhooks(false);
        await (check ? shop.settle() : sandbox.idle());
        return JSON.parse(latest().body).transaction_id;
      },
      async forge(fields: object, webhook = latest()) {
        const body = JSON.stringify({ ...JSON.parse(webhook.body), ...fields });
        expect(await sandbox.sendWebhook({ ...webhook, body })).toBe(200);
        await shop.settle();
      },
    };
  }
  async function wait(minutes: number) {
    for (let minute = 0; minute < minutes; minute++) await shop.settle(MINUTE);
  }
  return { ...shop, buyer, wait, types: () => shop.events.map(({ type }) => type) };
}

describe('methods that answer to their transaction id alone', () => {
  it.each(BY_ID_ONLY)('counts %s by its settlement notification', async (via) => {
    const { buyer, sandbox, wait, types } = await openSnap();
    const { reference, read } = await buyer();
    await sandbox.pay(reference, { via });
    expect((await read()).status).toBe('paid');
    await wait(15);
    expect(types()).toEqual(['session.paid']);
  });

  it.each(['dana', 'bsi_va'])('finds %s when its settlement is not notified', async (method) => {
    const { buyer, sandbox } = await openSnap();
    const { reference, read, pick } = await buyer();
    await pick(method);
    await sandbox.pay(reference, { webhook: 'drop' });
    expect((await read(MINUTE)).status).toBe('paid');
  });

  it('finds one that was picked after a denied card', async () => {
    const { buyer, sandbox } = await openSnap();
    const { reference, read, pick } = await buyer();
    await pick('credit_card');
    await sandbox.fail(reference);
    await pick('bsi_va');
    await sandbox.pay(reference, { webhook: 'drop' });
    expect((await read(MINUTE)).status).toBe('paid');
  });

  it('counts one that was picked while another was open', async () => {
    const { buyer, sandbox } = await openSnap();
    const { reference, read, pick } = await buyer();
    await pick('bsi_va');
    await pick('dana');
    await sandbox.pay(reference);
    expect((await read()).status).toBe('paid');
  });

  it.each(['dana', 'bsi_va'])('cancels %s', async (method) => {
    const { buyer, pay } = await openSnap();
    const { id, pick, atMidtrans } = await buyer();
    await pick(method);
    await pay.cancel(id);
    expect(atMidtrans()).toBe('canceled');
  });

  it('cancels one whose id is notified only after the cancel', async () => {
    const { buyer, pay, sandbox, wait } = await openSnap();
    const { id, pick, atMidtrans, latest } = await buyer();
    await pick('bsi_va', { lost: true });
    await pay.cancel(id);
    await sandbox.sendWebhook(latest());
    await wait(2);
    expect(atMidtrans()).toBe('canceled');
  });

  it('stops every open transaction of the page', async () => {
    const { buyer, pay, sentTo } = await openSnap();
    const { id, pick } = await buyer();
    const [first, second] = [await pick('bsi_va'), await pick('bni_va')];
    await pay.cancel(id);
    expect([sentTo(`/${first}/cancel`).length, sentTo(`/${second}/expire`).length]).toEqual([1, 1]);
  });

  it('refunds DANA in parts, also when a reply is lost', async () => {
    const { buyer, pay, sandbox } = await openSnap();
    const { id, reference, read } = await buyer();
    await sandbox.pay(reference, { via: 'dana' });
    await read();
    sandbox.failNext('midtrans', 'garbled', { match: /refund/ });
    await pay.refund(id, { amount: 50_000, idempotencyKey: 'a' });
    expect((await read(10 * MINUTE)).refunds).toMatchObject([{ status: 'succeeded' }]);
    expect((await pay.refund(id, { idempotencyKey: 'b' })).status).toBe('refunded');
  });

  it('asks again with the documented header when the id alone finds nothing', async () => {
    const { buyer, sandbox, wire } = await openSnap();
    const { reference, read } = await buyer();
    wire.tamper = async (request, send) =>
      request.headers.get('transaction-source') === 'SNAP_API'
        ? send()
        : Response.json({ status_code: '404' });
    await sandbox.pay(reference, { via: 'dana' });
    expect((await read()).status).toBe('paid');
  });
});

describe('a buyer who edits a notification', () => {
  const SETTLED = { transaction_status: 'settlement' };

  it('gets nothing by naming a settled transaction that no attempt has', async () => {
    const { buyer, sandbox, wait, types } = await openSnap();
    const [other, editor] = [await buyer(), await buyer()];
    const transaction_id = await other.pick('bsi_va', { lost: true });
    await sandbox.pay(other.reference, { webhook: 'drop' });
    await editor.pick('bsi_va', { lost: true });
    await editor.forge({ transaction_id });
    await editor.forge({ transaction_id, ...SETTLED });
    await editor.forge({ transaction_id, transaction_status: 'refund' });
    await wait(15);
    expect(types()).toEqual([]);
    await sandbox.repeatWebhook(other.reference);
    expect((await other.read()).status).toBe('paid');
  });

  it('raises no doubt by changing the status', async () => {
    const { buyer, wait, types } = await openSnap();
    const { pick, forge } = await buyer();
    await pick('dana');
    for (const fields of [SETTLED, { transaction_status: 'new' }, { refunds: 1 }]) {
      await forge(fields);
    }
    await wait(15);
    expect(types()).toEqual([]);
  });

  it.each([
    ['the other attempt has its id', { lost: false }, { lost: true }],
    ['their own transaction is open', { lost: true }, { lost: false }],
    ['their own notification is still waiting', { lost: true }, { check: false }],
  ])('cannot cancel or take an open transaction when %s', async (_, others, own) => {
    const { buyer, pay, sandbox, wait } = await openSnap();
    const [other, editor] = [await buyer(), await buyer()];
    const transaction_id = await other.pick('bsi_va', others);
    await editor.pick('bsi_va', own);
    await editor.forge({ transaction_id });
    await wait(1);
    await pay.cancel(editor.id);
    expect(other.atMidtrans()).toBe('pending');
    await sandbox.pay(other.reference);
    await wait(5);
    expect((await other.read()).status).toBe('paid');
    expect((await editor.read()).attempts[0].status).toBe('canceled');
  });

  it('does not displace the real id', async () => {
    const { buyer, sandbox } = await openSnap();
    const [other, editor] = [await buyer(), await buyer()];
    const transaction_id = await other.pick('bsi_va', { lost: true });
    await editor.pick('bsi_va');
    await editor.forge({ transaction_id });
    await sandbox.pay(editor.reference, { webhook: 'drop' });
    expect((await editor.read(MINUTE)).status).toBe('paid');
  });

  it('cannot name a transaction of another amount, nor an order id', async () => {
    const { buyer, pay, start, sandbox, wait } = await openSnap();
    const [dearer, editor] = [await buyer({ amount: 900_000 }), await buyer()];
    const core = await start('va_bni');
    const transaction_id = await dearer.pick('bsi_va', { lost: true });
    await editor.pick('bsi_va', { lost: true });
    await editor.forge({ transaction_id });
    await editor.forge({ transaction_id: core.reference });
    await pay.cancel(editor.id);
    await wait(1);
    expect(dearer.atMidtrans()).toBe('pending');
    expect(sandbox.payment(core.reference).status).toBe('pending');
  });

  it('cannot count another attempt’s payment with a settlement of their own', async () => {
    const { buyer, sandbox, wait } = await openSnap();
    const [other, editor] = [await buyer(), await buyer()];
    await sandbox.pay(other.reference, { via: 'dana' });
    await other.read();
    await sandbox.pay(editor.reference, { via: 'dana', webhook: 'drop' });
    await editor.forge({ transaction_id: JSON.parse(other.latest().body).transaction_id });
    await wait(1);
    expect((await editor.read()).status).toBe('open');
  });
});

it('is loud when a settlement names a transaction of another amount', async () => {
  const { buyer, sandbox, rewrite, wait, types } = await openSnap();
  const { reference } = await buyer();
  rewrite('/status', (body) => ({ ...body, gross_amount: '1000.00' }));
  await sandbox.pay(reference, { via: 'bsi_va' });
  await wait(11);
  expect(types()).toEqual(['payment.unconfirmed']);
});
