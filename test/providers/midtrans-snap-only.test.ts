import { midtrans } from 'pay-elements/providers/midtrans';
import { xendit } from 'pay-elements/providers/xendit';
import { describe, expect, it } from 'vitest';
import { openShop } from '../support/shop.js';
import { MINUTE } from '../support/time.js';
import { openMidtransShop } from './adapter-shop.js';

const SNAP_NAMES = {
  qris: 'other_qris',
  gopay: 'gopay',
  shopeepay: 'shopeepay',
  va_bca: 'bca_va',
  va_bni: 'bni_va',
  va_bri: 'bri_va',
  va_cimb: 'cimb_va',
  va_permata: 'permata_va',
  va_mandiri: 'echannel',
  alfamart: 'alfamart',
  indomaret: 'indomaret',
};

async function snapOnlyShop(options: object = {}) {
  const shop = await openMidtransShop((sandbox, fetch) =>
    midtrans({ ...sandbox.midtrans, ...options, fetch }),
  );
  shop.sandbox.midtrans.controls.snapOnly();
  const offered = async () => (await (await shop.open()).view()).methods.map(({ id }) => id);
  return { ...shop, offered };
}

describe('an account that has only Snap', () => {
  it('takes a payment by every method with the README’s options, and warns once', async () => {
    const { sandbox, buyer, settle, types, logs, calls } = await openShop(
      ({ midtrans: { serverKey, baseUrl } }) => ({
        providers: [midtrans({ serverKey, environment: 'sandbox', baseUrl })],
      }),
    );
    sandbox.midtrans.controls.snapOnly();
    for (const [method, name] of [...Object.entries(SNAP_NAMES), ['qris', 'other_qris']]) {
      const { pick, current } = await buyer();
      const { attempt } = await pick(method);
      expect(attempt).toMatchObject({ method, status: 'pending', action: { type: 'redirect' } });
      const page = await (await fetch(attempt.action.url)).text();
      expect(page.match(/(?<=<option>)\w+/g)).toEqual([name]);
      await fetch(attempt.action.url, { method: 'POST', body: 'choice=pay', redirect: 'manual' });
      await settle();
      expect((await current()).status).toBe('paid');
    }
    expect(types()).toEqual(Array(12).fill('session.paid'));
    expect(calls(/charge/)).toBeLessThan(12);
    const warnings = logs.filter(({ level }) => level !== 'info');
    expect(warnings).toHaveLength(1);
    expect(JSON.stringify(warnings)).toMatch(/not activated.*Core API.*midtrans\.com\/contact-us/);
  });

  it('gives way to a provider that can show the method in place', async () => {
    const { sandbox, buyer } = await openShop((sandbox) => ({
      providers: [midtrans(sandbox.midtrans), xendit(sandbox.xendit)],
    }));
    sandbox.midtrans.controls.snapOnly();
    expect((await (await buyer()).pick('qris')).attempt.action.type).toBe('qr');
  });

  it('keeps a method that it has neither way from later buyers', async () => {
    const { sandbox, start, offered, logs } = await snapOnlyShop();
    sandbox.midtrans.controls.disableMethod('bca_va');
    await expect(start('va_bca')).rejects.toMatchObject({ code: 'method_unavailable' });
    expect(sandbox.payments()).toEqual([]);
    expect(await offered()).toEqual(Object.keys(SNAP_NAMES).filter((id) => id !== 'va_bca'));
    expect(JSON.stringify(logs)).toMatch(/bca_va.*Snap Preferences/);
  });

  it('never opens Snap with api: core', async () => {
    const { start, sent } = await snapOnlyShop({ api: 'core' });
    await expect(start('qris')).rejects.toMatchObject({ code: 'method_unavailable' });
    expect(sent.filter(({ url }) => url.includes('/snap/'))).toEqual([]);
  });
});

describe('api: snap', () => {
  it('never charges, not even for Google Pay', async () => {
    const googlePay = { merchantName: 'Toko' };
    const { start, sandbox, sentTo, offered } = await snapOnlyShop({ api: ' Snap\n', googlePay });
    expect(await offered()).toEqual(expect.arrayContaining(Object.keys(SNAP_NAMES)));
    for (const method of ['va_bni', 'google_pay']) {
      const { reference, read } = await start(method);
      await sandbox.pay(reference, { webhook: 'drop' });
      expect((await read(MINUTE)).status).toBe('paid');
    }
    expect(sentTo('/charge')).toEqual([]);
  });

  it.each(['down', 'garbled', 'refused'] as const)(
    'opens the page when the preferences are %s',
    async (fault) => {
      const { start, sandbox } = await snapOnlyShop({ api: 'snap' });
      sandbox.failNext('midtrans', fault, { match: /preferences/ });
      expect((await start('gopay')).action.type).toBe('redirect');
    },
  );

  it.each([
    [{ gopay: true }, true],
    [{ gopay: true, other_qris: false }, false],
    [{ bca_va: true }, false],
  ])('with the preferences %j, has QRIS: %s', async (channels, has) => {
    const { start, rewrite } = await snapOnlyShop({ api: 'snap' });
    const payment_channels = Object.entries(channels).map(([name, enabled]) => ({ name, enabled }));
    rewrite('preferences', () => ({ payment_channels }));
    expect(await start('qris').then(Boolean, () => false)).toBe(has);
  });
});
