import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { readQr } from '../e2e/support/read-qr.mjs';
import { failing, MONEY, openBank, PAID } from '../support/bank.js';
import { HOUR, MINUTE, openShop, PUBLIC_URL } from '../support/shop.js';

const CHROME =
  'Mozilla/5.0 (Linux; Android 10; K) AppleWebKit/537.36 Chrome/140.0 Mobile Safari/537.36';
const BROWSER = { 'user-agent': CHROME, accept: 'text/html', 'sec-fetch-dest': 'document' };
const QR = 'part="qr"';
const merchant = { name: 'Kopi <Senja>' };

async function open({ pay }, url: string, headers: object = BROWSER, method = 'GET') {
  const response: Response = await pay.fetch(new Request(url, { method, headers: { ...headers } }));
  const html = await response.text();
  const token = /<pay-checkout[^>]* token="(\w+)"/.exec(html)?.[1];
  const call = async (path: string, body = {}): Promise<any> => {
    const request = { method: 'POST', body: JSON.stringify({ token, ...body }) };
    return (await pay.fetch(new Request(PUBLIC_URL + path, request))).json();
  };
  return { status: response.status, headers: response.headers, html, token, call };
}

describe('a payment link', () => {
  it('is a whole page with the code drawn, in the buyer’s language, and ends as the receipt', async () => {
    const shop = await openShop({ merchant });
    const buyer = await shop.buyer({ methods: ['qris'] });
    const page = await open(shop, buyer.url, { ...BROWSER, 'accept-language': 'id-ID,id;q=0.9' });
    expect(page.html).toMatch(/^<!doctype html>\n<html lang="id"/);
    expect(page.html).toContain(QR);
    // The page's shadow for the card would fall on the code's element too.
    expect(page.html).not.toMatch(/exportparts="[^"]*\bbase\b/);
    expect(page.html).not.toContain(buyer.token.slice(-43));
    await shop.sandbox.pay(await buyer.reference());
    await shop.settle();
    expect((await open(shop, `${buyer.url}?lang=pt`)).html).toMatch(
      /lang="pt-BR".*part="receipt"/s,
    );
  });

  it('is the same for a repeat, and has nothing that a chat app would format', async () => {
    const shop = await openShop();
    const { url } = await shop.buyer({ orderId: 'A' });
    expect(url).toMatch(/^http:\/\/127.0.0.1\/pay\/link\/[0-9a-f]+$/);
    expect((await shop.buyer({ orderId: 'A' })).url).toBe(url);
  });

  it.each([
    [{ 'user-agent': 'WhatsApp/2.23.20.0 A' }, 'GET'],
    [{ 'user-agent': CHROME, accept: 'text/html' }, 'GET'],
    [{ ...BROWSER, 'user-agent': `${CHROME} facebookexternalhit/1.1 Twitterbot/1.0` }, 'GET'],
    [{ ...BROWSER, 'sec-purpose': 'prefetch' }, 'GET'],
    [BROWSER, 'HEAD'],
  ])('starts nothing for %j by %s', async (headers, method) => {
    const shop = await openShop();
    const buyer = await shop.buyer({ methods: ['qris'] });
    expect((await open(shop, buyer.url, headers, method)).status).toBe(200);
    expect([shop.sandbox.calls, (await buyer.current()).attempts]).toEqual([[], []]);
  });

  it('shows a preview the shop, the amount and the description, as text', async () => {
    const shop = await openShop({ merchant });
    const { url } = await shop.buyer({ description: '2 kopi "susu" <b>' });
    const { html } = await open(shop, url, {});
    expect(html).toContain('og:title" content="Rp&#160;150.000 &#183; Kopi &lt;Senja&gt;"');
    expect(html).toContain('og:description" content="2 kopi &quot;susu&quot; &lt;b&gt;"');
  });

  it('is kept from caches, indexes, referrers, logs, events and the provider', async () => {
    const shop = await openShop();
    const buyer = await shop.buyer({ methods: ['gopay'] });
    const { headers } = await open(shop, buyer.url);
    expect(Object.fromEntries(headers)).toMatchObject({
      'cache-control': 'no-store',
      'x-robots-tag': 'noindex',
      'referrer-policy': 'no-referrer',
    });
    await shop.sandbox.pay(await buyer.reference());
    const back = await open(shop, `${PUBLIC_URL}/return/midtrans/${await buyer.reference()}`);
    await shop.settle();
    expect(back.html).toContain('part="receipt"');
    const seen = [back.html, shop.logs, shop.events, shop.sandbox.calls, await buyer.current()];
    expect(JSON.stringify(seen)).not.toContain(buyer.url.slice(-32));
  });

  it('is compressed for a browser that takes it', async () => {
    const shop = await openShop();
    const { url } = await shop.buyer();
    const reply = await shop.pay.fetch(
      new Request(url, { headers: { 'accept-encoding': 'gzip' } }),
    );
    expect(gunzipSync(await reply.arrayBuffer()).toString()).toContain('<pay-checkout');
  });

  it('opens with what chat apps add, and gives a page when it is damaged', async () => {
    const shop = await openShop();
    const { url } = await shop.buyer();
    const upper = url.slice(0, -56) + url.slice(-56).toUpperCase();
    for (const kept of [`${url}.`, `${url})`, `${url}%20`, `${url}/`, `${url}?fbclid=1`, upper]) {
      expect((await open(shop, kept, {})).token).toBeDefined();
    }
    const other = url.slice(0, -1) + (url.endsWith('0') ? '1' : '0');
    for (const damaged of [url.slice(0, -1), other, `${url.slice(0, -9)}%E0`, url.slice(0, -57)]) {
      const { status, html } = await open(shop, damaged, {});
      expect([status, html]).toEqual([404, expect.stringContaining('Open your payment link')]);
    }
  });

  it('gives a page that keeps trying while the store is down', async () => {
    const shop = await openShop();
    const { url } = await shop.buyer();
    shop.store.loadByKey = () => Promise.reject(new Error('Down.'));
    expect(await open(shop, url)).toMatchObject({ status: 503, token: expect.any(String) });
    expect(JSON.stringify(shop.logs)).not.toContain(url.slice(-32));
  });

  it('neither shows, uses nor adds to the customer’s saved methods', async () => {
    const bank = await openBank();
    const customer = { id: 'ani' };
    const saving = await bank.order({ customer, save: 'forced' }, 'card');
    await saving.hear({ ...PAID, savedMethod: { token: 'tok', label: 'Visa 1091' } });
    const [saved] = await bank.pay.listSavedMethods('ani');
    const terms = { orderId: 'B', ...MONEY, customer, save: 'optional' } as const;
    const { id, url } = await bank.pay.createSession(terms);
    const { html, call } = await open(bank, url);
    expect(html).not.toMatch(/1091|sm_\w|savable/);
    expect((await call('/session/attempts', { method: saved.id })).error.code).toBe(
      'unknown_method',
    );
    await call('/session/attempts', { method: 'card', details: { save: true } });
    expect(bank.calls('create').at(-1)!.given[0].save).toBe(false);

    const action = { type: 'redirect', url: 'https://bank.example/pin' } as const;
    bank.script.create = async () => ({ status: 'pending', action });
    for (const picked of [{ method: saved.id }, { method: 'card', details: { save: true } }]) {
      expect((await bank.pay.startAttempt(id, picked)).attempt!.action).toEqual(action);
      const view = await call('/session');
      // A charge is waited for. A form that the customer has left is in nobody's way.
      expect(view.attempt?.status).toBe(picked.details ? undefined : 'pending');
      expect(JSON.stringify(view)).not.toMatch(/1091|sm_\w|bank\.example/);
    }
  });

  it('saves a method where the shop insists on that', async () => {
    const bank = await openBank();
    const terms = { orderId: 'A', currency: 'IDR', customer: { id: 'ani' }, type: 'save' } as const;
    const { call } = await open(bank, (await bank.pay.createSession(terms)).url);
    expect((await call('/session/attempts', { method: 'card' })).attempt.action).toBeDefined();
    expect(bank.calls('create')[0].given[0].save).toBe(true);
  });
});

describe.each(['link', 'embed'])('a page that is opened later, by %s,', (way) => {
  const load = async (shop, { id, url }) =>
    way === 'link' ? (await open(shop, url)).html : shop.pay.embed(id);

  it('has a fresh code, and keeps one that is live', async () => {
    const shop = await openShop();
    const buyer = await shop.buyer({ methods: ['qris'] });
    await load(shop, buyer);
    await shop.advance(10 * MINUTE);
    await load(shop, buyer);
    shop.jump(3 * HOUR);
    expect(await load(shop, buyer)).toContain(QR);
    const { attempts } = await buyer.current();
    expect(attempts.map(({ status }) => status)).toEqual(['expired', 'pending']);
  });

  it('renews the method that the buyer had picked', async () => {
    const shop = await openShop();
    const buyer = await shop.buyer();
    await buyer.pick('qris');
    await shop.advance(3 * HOUR);
    expect(await load(shop, buyer)).toContain(QR);
  });

  it('has a code though the provider was down for the first load', async () => {
    const shop = await openShop();
    const buyer = await shop.buyer({ methods: ['qris'] });
    shop.sandbox.failNext('midtrans', 'down');
    expect(await load(shop, buyer)).not.toContain(QR);
    await shop.advance(20 * MINUTE, MINUTE);
    expect(await load(shop, buyer)).toContain(QR);
  });

  it('asks for no money if the code that ran out was paid, or may have been', async () => {
    for (const status of [async () => PAID, failing('unavailable', 'Down.')]) {
      const bank = await openBank({ status });
      const session = await bank.pay.createSession({ orderId: 'A', ...MONEY, methods: ['qris'] });
      await load(bank, session);
      bank.jump(16 * MINUTE);
      await load(bank, session);
      expect(bank.calls('create')).toHaveLength(1);
    }
  });

  it('leaves the buyer tries, however often a crawler comes', async () => {
    const shop = await openShop();
    const buyer = await shop.buyer({ methods: ['qris'] });
    for (let visit = 0; visit < 30; visit++) {
      await load(shop, buyer);
      await shop.advance(20 * MINUTE);
    }
    expect((await buyer.pick('qris')).attempt.status).toBe('pending');
  });
});

describe('qrImage', () => {
  it('is the live code as a PNG, and starts one when told which', async () => {
    const shop = await openShop();
    const buyer = await shop.buyer();
    await expect(shop.pay.qrImage(buyer.id)).rejects.toMatchObject({ code: 'no_qr' });
    const png = await shop.pay.qrImage(buyer.id, { method: 'qris' });
    expect(readQr(png)).toBe(shop.sandbox.payments()[0].code);
    expect(await shop.pay.qrImage(buyer.id)).toEqual(png);
    await shop.sandbox.pay(await buyer.reference());
    await shop.settle();
    await expect(shop.pay.qrImage(buyer.id)).rejects.toThrow('it is paid');
  });

  it('is refused while money is being checked', async () => {
    const action = { type: 'qr', payload: '000201' } as const;
    const bank = await openBank({ create: async () => ({ status: 'pending', action }) });
    const order = await bank.order({}, 'qris');
    await order.cue();
    await expect(bank.pay.qrImage(order.id)).rejects.toThrow('being checked');
  });
});
