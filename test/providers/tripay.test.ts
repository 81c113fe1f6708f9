import { tripay } from 'pay-elements/providers/tripay';
import { parseQris } from 'pay-elements/qris';
import { describe, expect, it } from 'vitest';
import { HOUR, MINUTE } from '../support/shop.js';
import { openAdapterShop } from './adapter-shop.js';

const open = (options = {}) =>
  openAdapterShop((sandbox, fetch) => tripay({ ...sandbox.tripay, ...options, fetch }));
const options = {
  merchantCode: 'T0001',
  apiKey: 'k',
  privateKey: 'p',
  environment: 'sandbox',
} as const;

it('signs as the example in Tripay’s documents does', async () => {
  const shop = await open({ merchantCode: 'T0001', privateKey: 'ytf6ooi2gmlNPfpchd94jDOk8hRWOu' });
  await shop.create('va_bri', { reference: 'INV55567', amount: '1500000' }).catch(() => undefined);
  expect(shop.sent[0].body.signature).toBe(
    '9f167eba844d1fcb369404e2bda53702e2f78f7aa12e91da6715414e65b8c86a',
  );
});

it('opens every method that it offers, also for a till’s sale with no buyer', async () => {
  const shop = await open();
  const offers = shop.provider.methods({ amount: '150000', currency: 'IDR' });
  expect(offers).toHaveLength(17);
  for (const { id, kind } of offers) {
    const { action } = await shop.start(id, { expiresIn: 300 });
    expect([id, action.type]).toEqual([id, { qr: 'qr', ewallet: 'redirect' }[kind] ?? 'code']);
  }
});

it('sends what Tripay takes, whatever the buyer typed and the cart holds', async () => {
  const shop = await open({ defaultEmail: ' orders@shop.example ' });
  const items = [
    { name: 'Kopi', price: 160000, quantity: 1 },
    { name: 'Diskon', price: -10000, quantity: 1 },
  ];
  await shop.start('ovo', {
    items,
    customer: { email: 'budi@10.0.0.1', phone: '+62 812-3456-7890' },
  });
  expect(shop.sent[0].body).toMatchObject({
    customer_email: 'orders@shop.example',
    customer_phone: '081234567890',
    order_items: [{ price: 150000, quantity: 1 }],
  });
});

describe('a fee for the buyer', () => {
  it('is in the sum, the steps, the receipt and the search, and not in the books', async () => {
    const shop = await open();
    shop.sandbox.tripay.controls.chargeBuyers();
    const { id, view, reference, read } = await shop.start('va_bri');
    const buyerFee = { amount: '4250', total: '154250' };
    expect(view).toMatchObject({ amount: '150000', attempt: { buyerFee } });
    const steps = JSON.stringify(view.attempt!.steps);
    expect([steps.includes('154.250'), steps.includes('150.000')]).toEqual([true, false]);

    await shop.sandbox.pay(reference);
    expect(await read()).toMatchObject({
      status: 'paid',
      attempt: { buyerFee: '4250', payments: [{ amount: '150000', fee: '0' }] },
    });
    expect((await shop.pay.getView(id))!.receipt).toMatchObject({ buyerFee });
    expect((await shop.pay.listSessions({ q: 'Rp154.250' })).sessions).toMatchObject([{ id }]);
  });

  it('is what the QRIS asks for, and is gone once the code is', async () => {
    const shop = await open();
    shop.sandbox.tripay.controls.chargeBuyers();
    const { id, view, action } = await shop.start('qris');
    expect([view.attempt!.buyerFee!.total, parseQris(action.payload).amount]).toEqual([
      '151800',
      '151800',
    ]);
    await shop.settle(16 * MINUTE);
    expect((await shop.pay.getView(id))!.attempt!.buyerFee).toBeUndefined();
  });

  it('is not shown where the merchant pays it', async () => {
    const shop = await open();
    const { view, reference, read } = await shop.start('va_bri');
    expect(view.attempt!.buyerFee).toBeUndefined();
    await shop.sandbox.pay(reference);
    expect((await read()).attempt!.payments).toMatchObject([{ amount: '150000', fee: '4250' }]);
  });
});

it.each(['qris', 'va_bca'])(
  'finds %s after a lost reply, and never sends its create twice',
  async (method) => {
    const shop = await open();
    shop.wire.tamper = async (request, send) => {
      const reply = await send();
      return request.method === 'POST' ? Promise.reject(new TypeError('reset')) : reply;
    };
    const { action, reference } = await shop.start(method);
    expect(action.payload ?? action.number).toBe(shop.sandbox.payment(reference).code);
    await shop.advance(2 * HOUR, 5 * MINUTE);
    expect(shop.sentTo('/transaction/create')).toHaveLength(1);
  },
);

it('says that an earlier code stays payable, and counts it when it is paid', async () => {
  const shop = await open();
  const { id, view, reference, read } = await shop.start('va_bca');
  expect(view.attempt!.staysPayable).toBe(true);
  await shop.pay.startAttempt(id, { method: 'qris' });
  await shop.settle(MINUTE);
  await shop.sandbox.pay(reference);
  expect(await read()).toMatchObject({ status: 'paid', attempt: { reference } });
});

it('goes by the life that Tripay gives, and takes its sandbox’s words for a QRIS', async () => {
  const shop = await open();
  shop.sandbox.tripay.controls.hideQris();
  shop.rewrite('/create', (body) => ({
    ...body,
    data: { ...body.data, pay_code: '1037', expired_time: shop.clock() / 1000 + 600 },
  }));
  const { view, action } = await shop.start('qris');
  expect(action).toEqual({ type: 'qr', payload: 'SANDBOX MODE' });
  expect(Date.parse(view.attempt!.expiresAt) - shop.clock()).toBe(10 * MINUTE);
});

it.each([
  ['203.0.113.7', 200],
  ['2001:db8::1234:5678', 403],
  ['203.0.113.7', 500],
])('has the set-up check name the address %s, refused with %i', async (address, status) => {
  const shop = await open();
  shop.sandbox.tripay.controls.refuseAddress(address);
  shop.wire.tamper = async (_, send) => Response.json(await (await send()).json(), { status });
  const { checks } = await shop.pay.checkSetup({ methods: ['qris'] });
  expect(checks.at(-1)).toMatchObject({
    ok: false,
    message: expect.stringContaining(`Add ${address} to`),
  });
});

it('names the option when the account has another QRIS channel', async () => {
  const [shop, other] = [await open(), await open({ qrisChannel: ' qris2 ' })];
  for (const { sandbox } of [shop, other]) sandbox.tripay.controls.deactivate('QRIS');
  await expect(shop.create('qris', { webhookUrl: 'https://shop.example' })).rejects.toMatchObject({
    notEnabled: true,
    option: 'qrisChannel',
  });
  expect((await other.start('qris')).action.type).toBe('qr');
});

it('sees a refund that is made in the dashboard', async () => {
  const shop = await open();
  const { reference, read } = await shop.start('qris');
  await shop.sandbox.pay(reference);
  await shop.sandbox.refund(reference);
  expect((await read()).status).toBe('refunded');
});

it.each([
  ['merchantCode', ' '],
  ['apiKey', ''],
  ['privateKey', undefined],
  ['qrisChannel', 'QRIS9'],
  ['defaultEmail', 'orders'],
])('refuses a wrong %s by name', (name, value) =>
  expect(() => tripay({ ...options, [name]: value })).toThrow(`"${name}"`),
);
