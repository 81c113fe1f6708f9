import { expect, test } from 'vitest';
import { failing, MONEY, openBank, PAID, PENDING } from '../support/bank.js';
import { MINUTE, PUBLIC_URL } from '../support/shop.js';

const SOLE = { methods: ['va_bca'] };
/** The drawing alone, without the view that is beside it. */
const drawn = (html: string) => html.slice(html.indexOf('<template'));

test('starts the only method, or the one named, and only once', async () => {
  const bank = await openBank();
  const many = await bank.order({}, null);
  expect(drawn(await bank.pay.embed(many.id))).toContain('role="radiogroup"');
  expect(bank.calls('create')).toHaveLength(0);
  expect(drawn(await bank.pay.embed(many.id, { method: ' VA_BCA\n' }))).toContain('>123<');
  expect(drawn(await bank.pay.embed(many.id, { method: 'qris' }))).toContain('>123<');
  const sole = await bank.order(SOLE, null);
  expect(drawn(await bank.pay.embed(sole.id))).toContain('>123<');
  expect(bank.calls('create')).toHaveLength(2);
});

test('two pages at once, with different methods, make one attempt', async () => {
  const bank = await openBank();
  const order = await bank.order({}, null);
  await Promise.all(['va_bca', 'qris'].map((method) => bank.pay.embed(order.id, { method })));
  expect((await order.current()).attempts).toMatchObject([{ status: 'pending' }]);
});

test.each([
  ['a debit', { debits: true }, {}],
  ['a phone number', { needs: 'phone' }, {}],
  ['a widget', { needs: 'token' }, {}],
  ['a card', { kind: 'card' }, {}],
  ['consent', { saves: 'optional' }, { save: 'optional', customer: { id: 'c1' } }],
] as const)('leaves %s to the element', async (_, offer, terms) => {
  const bank = await openBank({ methods: () => [{ id: 'dana', kind: 'ewallet', ...offer }] });
  const order = await bank.order(terms, null);
  await bank.pay.embed(order.id);
  await bank.pay.embed(order.id, { method: 'dana' });
  expect((await order.current()).attempts).toEqual([]);
});

test('does not wait for a slow provider, whose attempt goes on', async () => {
  let answer!: (outcome: typeof PENDING) => void;
  const bank = await openBank({ create: () => new Promise((resolve) => (answer = resolve)) });
  const order = await bank.order(SOLE, null);
  expect(drawn(await bank.pay.embed(order.id))).toContain('aria-busy="true"');
  answer(PENDING);
  await expect.poll(async () => drawn(await bank.pay.embed(order.id))).toContain('>123<');
  expect(bank.calls('create')).toHaveLength(1);
});

test('draws a refusal, a payment being checked and an expired order', async () => {
  const bank = await openBank();
  const checked = await bank.order({ expiresIn: 3600 });
  const expired = await bank.order({ ...SOLE, expiresIn: 60 }, null);
  await checked.cue(PAID);
  await bank.advance(2 * MINUTE, MINUTE / 3);
  const checking = await bank.pay.embed(checked.id);
  expect(drawn(checking)).toContain('Checking your payment');
  expect(drawn(checking)).not.toContain('>123<');
  expect(drawn(await bank.pay.embed(expired.id))).toContain('The time to pay has run out');
  expect(bank.calls('create')).toHaveLength(1);

  bank.script.create = failing('unavailable', 'Down.');
  const refused = await bank.order(SOLE, null);
  expect(drawn(await bank.pay.embed(refused.id))).toContain('Try again');
  expect(bank.logged(/could not draw/)).toEqual([]);
});

test("has the language's script first, and the nonce on every script and style", async () => {
  const bank = await openBank();
  const { id } = await bank.pay.createSession({ orderId: 'A', ...MONEY });
  const scripts = async (options) =>
    [...(await bank.pay.embed(id, options)).matchAll(/<script src="(.*?)\?v=\w+" defer/g)].map(
      ([, src]) => src,
    );
  expect(await scripts({ lang: 'in_ID', theme: null })).toEqual([`${PUBLIC_URL}/pay-elements.js`]);
  expect(await scripts({ lang: 'PT', endpoint: '/pay/' })).toEqual([
    '/pay/pay-elements.pt-BR.js',
    '/pay/pay-elements.js',
  ]);
  const html = await bank.pay.embed(id, { lang: 'ar', nonce: 'abc=' });
  expect(html).not.toMatch(/<(script|style)(?![^>]* nonce="abc=")| style=/);
});

test.each([
  { lang: '"><b>' },
  { method: 'qriss' },
  { theme: 'pink' },
  { kiosk: 'false' },
  { nonce: "'nonce-abc'" },
  { endpoint: 'javascript:void(0)' },
  { language: 'id' },
])('refuses %j by name, and starts nothing', async (options) => {
  const bank = await openBank();
  const { id } = await bank.order(SOLE, null);
  await expect(bank.pay.embed(id, options as never)).rejects.toThrow(Object.keys(options)[0]);
  expect(bank.calls('create')).toEqual([]);
});

test.each([
  [{ endpoint: '/' }, / endpoint="\/"/],
  [{ lang: '*' }, /^(?!.* (lang|dir)=)/],
  [{ lang: 'fa' }, / dir="ltr"/],
  [{ lang: 'he-IL' }, / dir="ltr"/],
  [{ lang: 'ar-IQ' }, / dir="rtl"/],
])('%j gives the element what it needs', async (options, attributes) => {
  const bank = await openBank();
  const html = await bank.pay.embed((await bank.order()).id, options);
  expect(html.slice(0, html.indexOf('<template'))).toMatch(attributes);
  expect(html).not.toContain('src="//');
});
