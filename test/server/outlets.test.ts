import { midtrans } from 'pay-elements/providers/midtrans';
import { staticQris } from 'pay-elements/providers/static-qris';
import { xendit } from 'pay-elements/providers/xendit';
import { simulated } from 'pay-elements/sandbox';
import { describe, expect, it } from 'vitest';
import { PROVIDER_IDS } from '../../src/catalogue/index.js';
import { openShop, PUBLIC_URL } from '../support/shop.js';

const SHOP = { name: 'Kopi Contoh', logoUrl: '/logo.png', contactUrl: 'tel:+62215550100' };

async function openChain() {
  const down = new Set<string>();
  const shop = await openShop((sandbox) => ({
    merchant: SHOP,
    providers: [
      ...['bali', 'solo', 'medan'].map((id) =>
        midtrans({
          ...sandbox.midtrans,
          id,
          fetch: async (...given) =>
            down.has(id) ? new Response('', { status: 503 }) : fetch(...given),
        }),
      ),
      ...['sticker-1', 'sticker-2'].map((id) => staticQris({ ...sandbox.staticQris, id })),
      xendit({ ...sandbox.xendit, id: 'head-office' }),
    ],
  }));
  return Object.assign(shop, { down });
}

describe('an account’s id', () => {
  it.each(PROVIDER_IDS)('is taken by %s, as typed', async (adapter) => {
    expect(await simulated(adapter, { id: ' Outlet-1\n' })).toMatchObject({
      id: 'outlet-1',
      adapter,
      warnings: [],
    });
    for (const id of ['', 'a/b', 'two words', 7]) {
      await expect(simulated(adapter, { id } as any)).rejects.toThrow(
        /"id" must be letters, digits and dashes/,
      );
    }
  });

  it('names the route of its webhooks, and its money in the books', async () => {
    const shop = await openChain();
    const buyer = await shop.buyer({ providers: ['solo'] });
    await buyer.pick('qris');
    const reference = await buyer.reference();
    expect(shop.sandbox.payment(reference).webhookUrl).toBe(`${PUBLIC_URL}/webhooks/solo`);
    await shop.sandbox.pay(reference);
    await shop.settle();
    const { lines } = await shop.pay.report({ from: '2026-06-01', to: '2026-06-01' });
    expect(lines).toMatchObject([{ provider: 'solo', takings: '150000' }]);
  });

  it('leaves the steps for paying as they are at that provider', async () => {
    const stepsAt = async (id?: string) => {
      const shop = await openShop((sandbox) => ({
        providers: [xendit({ ...sandbox.xendit, id })],
      }));
      const { attempt } = await (await shop.buyer()).pick('va_mandiri');
      return JSON.stringify(attempt.steps).replace(/\d/g, '');
    };
    expect(await stepsAt('head-office')).toBe(await stepsAt());
  });
});

describe('a session’s providers', () => {
  it('are never left, even in an outage', async () => {
    const shop = await openChain();
    shop.down.add('solo');
    const buyer = await shop.buyer({ providers: [' Solo '] });
    for (let tries = 0; tries < 3; tries++) expect((await buyer.pick('qris')).error).toBeDefined();
    expect(new Set((await buyer.current()).attempts.map(({ provider }) => provider))).toEqual(
      new Set(['solo']),
    );
  });

  it('are tried in their own order, and decide the methods', async () => {
    const shop = await openChain();
    const buyer = await shop.buyer({ providers: ['sticker-2', 'bali'], methods: ['qris'] });
    await buyer.pick('qris');
    expect(await buyer.current()).toMatchObject({
      providers: ['sticker-2', 'bali'],
      attempt: { provider: 'sticker-2' },
    });
    const view = await (await shop.buyer({ providers: ['sticker-1'] })).view();
    expect([view.methods.map(({ id }) => id), view.ruledOut]).toEqual([['qris'], undefined]);
  });

  it.each([
    [{ providers: [] }, /providers.*must not be empty/],
    [{ providers: '' }, /providers/],
    [{ providers: ['bali', 'bandung'] }, /"bandung" is not set up/],
    [{ providers: ['bali'], providerPreference: 'solo' }, /not among `providers`/],
    [{ providers: ['sticker-1'], amount: 15_000_000 }, /qris takes at most 10000000/],
    [{ merchant: { name: 'A', contactUrl: 'javascript:1' } }, /merchant.contactUrl/],
  ])('refuses %j', async (terms, message) => {
    await expect((await openChain()).buyer(terms)).rejects.toThrow(message);
  });

  it('bind a repeat', async () => {
    const shop = await openChain();
    const { orderId } = await shop.buyer({ providers: ['bali'] });
    await expect(shop.buyer({ orderId })).rejects.toThrow(/another providers/);
  });
});

it('a session’s merchant names the outlet, on the screen and on its link’s page', async () => {
  const shop = await openChain();
  const merchant = { name: 'Kopi <Bali>', logoUrl: 'https://cdn.example/bali.png' };
  const buyer = await shop.buyer({ merchant });
  expect((await buyer.view()).merchant).toEqual({ ...SHOP, ...merchant });
  const page = await shop.pay.fetch(new Request(buyer.url));
  expect(page.headers.get('content-security-policy')).toContain('https://cdn.example');
  expect(/<title>(.*)</.exec(await page.text())![1]).toMatch(/Kopi &.+Bali/);
  expect((await (await shop.buyer()).view()).merchant).toEqual(SHOP);
});
