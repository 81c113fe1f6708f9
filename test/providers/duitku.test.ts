import { duitku } from 'pay-elements/providers/duitku';
import { describe, expect, it } from 'vitest';
import { HOUR, MINUTE, SECOND } from '../support/shop.js';
import { openAdapterShop } from './adapter-shop.js';

const DAY = 24 * HOUR;

async function open(options = {}) {
  const shop = await openAdapterShop((sandbox, fetch) =>
    duitku({ ...sandbox.duitku, ...options, fetch }),
  );
  return {
    ...shop,
    controls: shop.sandbox.duitku.controls,
    checks: () => shop.sentTo('/transactionStatus').length,
  };
}

it('opens every method that it offers, whatever the buyer is called', async () => {
  const shop = await open({ callsPerMinute: 600 });
  const offers = shop.provider.methods({ amount: '150000', currency: 'IDR' });
  expect(offers).toHaveLength(19);
  for (const { id, kind } of offers) {
    const { action } = await shop.start(id, {
      customer: { name: 'Désirée Wulandari Kusumaningrum 王' },
    });
    expect([id, action.type]).toEqual([id, { qr: 'qr', ewallet: 'redirect' }[kind] ?? 'code']);
  }
  expect(shop.sent.at(-1)!.body.customerVaName).toBe('Desiree Wulandari Ku');
});

describe('the two signatures', () => {
  it('signs as a published example does', async () => {
    const shop = await open({ merchantCode: 'DXXXX', apiKey: 'DXXXXCX80TZJ85Q70QCI' });
    await shop.create('va_bca', { reference: 'ORDER123', amount: '40000' }).catch(() => undefined);
    expect(shop.sentTo('/inquiry')[0].body.signature).toBe(
      '04c5dfd9467fd81ab3ee6def7e46d2af044bcf64208b6db998256d103e1b73ad',
    );
  });

  it('remembers which one works, and follows an account that is moved', async () => {
    const shop = await open();
    const lengths = () => shop.sentTo('/inquiry').map(({ body }) => body.signature.length);
    for (const signature of ['old', 'old', 'new', 'new'] as const) {
      shop.controls.acceptSignature(signature);
      const { reference, read } = await shop.start('qris');
      await shop.sandbox.pay(reference);
      expect((await read()).status).toBe('paid');
    }
    expect(lengths()).toEqual([64, 32, 32, 32, 64, 64]);
  });

  it('names the key when neither does', async () => {
    const { checks } = await (
      await open({ apiKey: 'wrong' })
    ).pay.checkSetup({ methods: ['qris'] });
    expect(checks.at(-1)!.message).toMatch(/Wrong signature.*apiKey/);
  });
});

describe('sparse checks', () => {
  it.each(['va_bca', 'qris'])(
    'cost an abandoned %s at most 8 calls, though its page stays open',
    async (method) => {
      const shop = await open();
      const buyer = await shop.open({ expiresIn: 86_400 });
      await buyer.pick(method);
      for (let minute = 0; minute < 60; minute++) {
        await buyer.view();
        await shop.advance(MINUTE);
      }
      await shop.advance(5 * DAY, 10 * MINUTE);
      expect((await buyer.current()).status).toBe('expired');
      expect(shop.checks()).toBeGreaterThanOrEqual(3);
      expect(shop.sent.length).toBeLessThanOrEqual(8);
    },
  );

  it('cost a sale one call, which confirms its webhook', async () => {
    const shop = await open();
    const { reference } = await shop.start('qris');
    await shop.advance(3 * MINUTE, 10 * SECOND);
    await shop.sandbox.pay(reference);
    await shop.settle();
    expect(shop.types()).toEqual(['session.paid']);
    await shop.advance(3 * DAY, HOUR);
    expect(shop.checks()).toBe(1);
  });

  it.each([
    ['answers', false],
    ['fails', true],
  ])(
    'keep a buyer who taps for an hour from getting the shop blocked, while Duitku %s',
    async (_, fails) => {
      const shop = await open();
      const buyer = await shop.open({ expiresIn: 86_400 });
      await buyer.pick('va_bca');
      if (fails) shop.sandbox.failNext('duitku', 'down', { times: Infinity });
      for (let tap = 0; tap < 720; tap++) {
        await buyer.refresh();
        await shop.advance(5 * SECOND);
      }
      expect([shop.checks(), shop.controls.isBlocked()]).toEqual([6, false]);
      shop.sandbox.clearFaults();
      await shop.sandbox.pay(await buyer.reference());
      await shop.settle();
      expect((await buyer.current()).status).toBe('paid');
    },
  );

  it('hold a shop that keeps asking to one call in 20 seconds', async () => {
    const shop = await open();
    const { id } = await shop.start('va_bca');
    for (let second = 0; second < 60; second++) {
      await shop.pay.refresh(id);
      await shop.advance(SECOND);
    }
    expect(shop.checks()).toBe(3);
  });

  it('find a payment whose webhook is lost: on a tap, on a return, and before the code runs out', async () => {
    const shop = await open();
    shop.sandbox.dropWebhooks();
    const [tapped, returned, left] = [
      await shop.open(),
      await shop.open({ returnUrl: 'https://shop.example/thanks' }),
      await shop.open(),
    ];
    for (const buyer of [tapped, returned, left]) {
      await buyer.pick('qris');
      await shop.sandbox.pay(await buyer.reference());
    }
    expect((await tapped.refresh()).status).toBe('paid');
    await shop.pay.fetch(
      new Request(`${shop.sandbox.payment(await returned.reference()).returnUrl}?resultCode=00`),
    );
    expect((await returned.current()).status).toBe('paid');
    await shop.advance(13 * MINUTE, MINUTE);
    expect((await left.current()).status).toBe('open');
    await shop.advance(MINUTE);
    expect((await left.current()).status).toBe('paid');
  });

  it('raise an unconfirmed payment in five minutes, however often the buyer tapped', async () => {
    const shop = await open();
    const buyer = await shop.open({ expiresIn: 86_400 });
    await buyer.pick('va_bca');
    for (let tap = 0; tap < 60; tap++) await buyer.refresh().then(() => shop.advance(MINUTE));
    shop.rewrite('/transactionStatus', (body) => ({ ...body, statusCode: '99' }));
    await shop.sandbox.pay(await buyer.reference());
    const before = shop.checks();
    await shop.advance(5.5 * MINUTE, 10 * SECOND);
    expect(shop.types()).toEqual(['payment.unconfirmed:unknown_status']);
    await shop.advance(HOUR, MINUTE);
    expect(shop.checks() - before).toBeLessThanOrEqual(11);
  });

  it('let the set-up check read one method back, and no more', async () => {
    const shop = await open();
    const { checks } = await shop.pay.checkSetup();
    expect(checks.filter(({ name, ok }) => name.startsWith('duitku') && ok)).toHaveLength(19);
    expect(shop.checks()).toBe(1);
  });
});

it('pays nothing on a webhook whose result was changed', async () => {
  const shop = await open();
  const { reference, read } = await shop.start('qris');
  await shop.sandbox.fail(reference, { webhook: 'drop' });
  const [webhook] = shop.sandbox.webhooks(reference);
  expect(
    await shop.sandbox.sendWebhook({
      ...webhook,
      body: webhook.body.replace('resultCode=01', 'resultCode=00'),
    }),
  ).toBe(200);
  expect((await read(10 * MINUTE)).status).toBe('open');
});

it('does not take a wrong merchant code for a payment that is not there', async () => {
  const shop = await open();
  const { reference } = await shop.start('qris');
  shop.wire.tamper = async () => Response.json({ Message: 'Merchant not found' }, { status: 404 });
  await expect(shop.ask(reference)).rejects.toMatchObject({ kind: 'refused' });
});

describe('a fee for the buyer', () => {
  it.each([
    ['va_bca', '154000'],
    ['qris', '151050'],
  ])(
    'is shown for %s, and the order is paid whether or not the status has it',
    async (method, total) => {
      const shop = await open();
      shop.controls.chargeBuyers();
      for (const amount of [150_000, Number(total)]) {
        const { view, reference, read } = await shop.start(method);
        expect(view.attempt!.buyerFee!.total).toBe(total);
        await shop.sandbox.pay(reference, { amount });
        expect(await read()).toMatchObject({
          status: 'paid',
          attempt: { payments: [{ amount: '150000', fee: '0' }] },
        });
      }
    },
  );

  it('is left to Duitku’s own page when the list of fees does not answer', async () => {
    const shop = await open();
    shop.sandbox.failNext('duitku', 'down', { match: /getpaymentmethod/ });
    expect((await shop.start('va_bca')).action.type).toBe('redirect');
  });
});
