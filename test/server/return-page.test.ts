import { describe, expect, it, test } from 'vitest';
import { failing, openBank, PAID } from '../support/bank.js';

const merchant = { name: 'Kopi <b>', contactUrl: 'https://wa.example/62812?text="hi"' };
const items = [{ name: 'Luwak', price: 150000, quantity: 1 }];

const APPROVE = { status: 'pending', action: { type: 'wait', reason: 'approve_in_app' } } as const;

/** What the element and the page around it say, with JavaScript on. */
const wordsOf = (html: string) =>
  html
    .slice(html.indexOf('<pay-status'), html.indexOf('</main>'))
    .replace(
      /<(style|noscript)[^]*?<\/\1>|<div class="message"><p class="loading"[^]*<\/pay-status>/g,
      '',
    )
    .replace(/<[^>]*>/g, '');

async function setUp(script = {}, options = {}) {
  const bank = await openBank(script, { merchant, ...options });
  const get = (path: string) => bank.pay.fetch(new Request(`http://127.0.0.1/pay${path}`));
  return {
    bank,
    get,
    page: async ({ reference }) => (await get(`/return/bank/${reference}`)).text(),
    result: async ({ reference }) => (await get(`/result/bank/${reference}/session`)).json(),
  };
}

test('a pending attempt reads as waiting, with a way to the shop and no way to pay', async () => {
  const create = async () => ({ status: 'pending', action: { type: 'code', number: '80770012' } });
  const { bank, page, result } = await setUp({ create, status: create });
  const order = await bank.order({ items, description: 'Private' });
  const html = await page(order);
  expect(html).toContain('>Waiting for payment<');
  expect(html).toContain('href="https://wa.example/62812?text=&quot;hi&quot;"');
  expect(html).not.toContain('Kopi <b>');
  const all = html + JSON.stringify(await result(order));
  for (const secret of ['80770012', 'Luwak', 'Private', `${order.id}_`]) {
    expect(all).not.toContain(secret);
  }
});

test('it tells of a refund, in part and in whole', async () => {
  const { bank, page } = await setUp();
  const order = await bank.paidOrder();
  await bank.pay.refund(order.id, { amount: 50000, idempotencyKey: 'a' });
  expect(wordsOf(await page(order))).toMatch(/50.000 has been refunded/);
  await bank.pay.refund(order.id, { idempotencyKey: 'b' });
  expect(await page(order)).toContain('>Payment refunded<');
});

test('it tells of money that paid nothing', async () => {
  const { bank, page, result } = await setUp();
  const order = await bank.order();
  await order.hear((bank.says = { ...PAID, amount: '75000' } as typeof PAID));
  expect((await result(order)).strayPayments).toEqual([{ amount: '75000', currency: 'IDR' }]);
  const html = await page(order);
  expect(wordsOf(html)).toMatch(/75.000 received/);
  expect(html).toContain('<p id="reopen" hidden>');
  expect(html).not.toContain('Pay again');
});

test('it tells that another session has paid the order', async () => {
  const { bank, result } = await setUp();
  const first = await bank.order();
  await bank.pay.cancel(first.id);
  await bank.paidOrder({ orderId: first.orderId });
  expect(await result(first)).toMatchObject({ status: 'canceled', paidElsewhere: true });
});

test('it names no saved method', async () => {
  const savedMethod = { token: 'tok_1', label: 'Visa 1091' };
  const { bank, page, result } = await setUp({ create: async () => ({ ...PAID, savedMethod }) });
  const customer = { id: 'c1' };
  await bank.order({ customer, save: 'forced' }, 'card');
  await bank.settle();
  const [saved] = await bank.pay.listSavedMethods('c1');
  const order = await bank.order({ customer }, saved!.id);
  expect((await order.view()).attempt).toMatchObject({ method: saved!.id, label: 'Visa 1091' });
  const all = (await page(order)) + JSON.stringify(await result(order));
  expect(all).toContain('>Payment successful<');
  expect(all).not.toMatch(new RegExp(`Visa|${saved!.id}`));

  bank.script.create = async () => (bank.says = APPROVE);
  const waiting = await page(await bank.order({ customer }, saved!.id));
  expect(wordsOf(waiting)).toContain('Waiting for payment');
});

test('it does not ask a buyer who only saves a method whether they have paid', async () => {
  const { bank, page } = await setUp();
  const order = await bank.order(
    { type: 'save', amount: undefined, customer: { id: 'c1' } },
    'card',
  );
  expect(wordsOf(await page(order))).toMatch(/Waiting for approval\s*Not finished\?/);
});

test('the page under /result asks no provider, and may be framed', async () => {
  const { bank, get } = await setUp();
  const { reference } = await bank.order();
  bank.jump(60_000);
  const reply = await get(`/result/bank/${reference}?lang=pt`);
  expect(await reply.text()).toMatch(/<html lang="pt-BR"[^]*src="\/pay\/pay-elements.pt-BR.js/);
  expect(reply.headers.get('content-security-policy')).not.toContain('frame-ancestors');
  expect(bank.calls('status')).toEqual([]);
});

test('over the rate limit, or with the store down, the buyer gets a page that keeps trying', async () => {
  const { bank, get } = await setUp({}, { limits: { requestsPerMinute: 1 } });
  const { reference } = await bank.order();
  const back = async () => {
    const reply = await get(`/return/bank/${reference}`);
    expect(await reply.text()).toContain(`<pay-status endpoint="/pay/result/bank/${reference}"`);
    return reply.status;
  };
  expect([await back(), await back()]).toEqual([200, 429]);

  const down = await setUp();
  down.bank.store.loadByKey = failing('unavailable', 'Disk on fire.');
  const reply = await down.get('/return/bank/ANY');
  expect(reply.status).toBe(503);
  expect(await reply.text()).toMatch(/^(?![^]*on fire)[^]*<pay-status /);
});

describe('the hosted page, in the library', () => {
  const open = (pay, path: string, accept = 'text/html') =>
    pay.fetch(new Request(`http://127.0.0.1/pay${path}`, { headers: { accept } }));

  it("speaks the buyer's language, and admits the hosts that an adapter names", async () => {
    const { pay } = await openBank({ pageSources: { 'frame-src': ['https://cards.example'] } });
    const page = await open(pay, '/checkout?lang=id');
    expect(await page.text()).toMatch(/<html lang="id".*<pay-checkout endpoint="\/pay\/"/s);
    expect(page.headers.get('content-security-policy')).toContain(
      'frame-src https://cards.example',
    );
  });

  it('gives a browser a page for an address that was cut, and a program JSON', async () => {
    const { pay } = await openBank();
    expect(await (await open(pay, '/checko')).text()).toContain('Open your payment link again');
    expect((await (await open(pay, '/checko', '*/*')).json()).error.code).toBe('not_found');
  });
});
