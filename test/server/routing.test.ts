import { midtrans } from 'pay-elements/providers/midtrans';
import { xendit } from 'pay-elements/providers/xendit';
import { describe, expect, it } from 'vitest';
import { MINUTE, openShop, SECOND, viewsOf } from '../support/shop.js';

const twoProviders = (limits = {}) =>
  openShop((sandbox) => ({
    providers: [midtrans(sandbox.midtrans), xendit(sandbox.xendit)],
    limits,
  }));

async function takenBy(shop, input = {}) {
  const buyer = await shop.buyer(input);
  await buyer.pick('qris');
  return (await buyer.current()).attempt.provider;
}

describe('routing', () => {
  it('offers only what some provider can take', async () => {
    const shop = await twoProviders();
    const offered = async (input) =>
      (await (await shop.buyer(input)).view()).methods.map(({ id }) => id);
    expect(await offered({})).toEqual(expect.arrayContaining(['qris', 'dana', 'va_bca']));
    expect(await offered({ amount: 10_000_001 })).not.toContain('qris');
    expect(await offered({ amount: 500, currency: 'PHP' })).not.toContain('va_bca');
  });

  it('goes to the first provider, or the preferred one', async () => {
    const shop = await twoProviders();
    expect(await takenBy(shop)).toBe('midtrans');
    expect(await takenBy(shop, { providerPreference: 'Xendit' })).toBe('xendit');
  });

  it('fails over unseen, and rests the provider for a while', async () => {
    const shop = await twoProviders();
    const buyer = await shop.buyer();
    const views = viewsOf(await buyer.request('GET', '/session/events'));
    await views.next();
    shop.sandbox.failNext('midtrans', 'down');
    expect((await buyer.pick('qris')).attempt.action.type).toBe('qr');
    const seen = [await views.next(), await views.next(), await views.next()];
    expect(seen.map(({ attempt }) => attempt.status)).toEqual(['creating', 'creating', 'pending']);

    expect(await takenBy(shop)).toBe('xendit');
    await shop.advance(MINUTE);
    expect(await takenBy(shop)).toBe('midtrans');
    expect(shop.events).toEqual([]);
  });

  it('says so when every provider is down, without using up the buyer’s tries', async () => {
    const shop = await twoProviders({ attemptsPerSession: 2 });
    const buyer = await shop.buyer();
    for (const provider of ['midtrans', 'xendit']) shop.sandbox.failNext(provider, 'down');
    expect((await buyer.pick('qris')).error.code).toBe('method_unavailable');
    expect((await buyer.pick('qris')).attempt.status).toBe('pending');
    await shop.settle();
    expect(shop.types()).toEqual(['attempt.failed']);
  });

  it('shows the number that an unreadable reply had made', async () => {
    const shop = await twoProviders();
    const buyer = await shop.buyer();
    shop.sandbox.failNext('midtrans', 'garbled');
    const { attempt } = await buyer.pick('va_bca');
    expect(shop.sandbox.payments().map(({ code }) => code)).toEqual([attempt.action.number]);
  });

  it('goes nowhere else until an unknown outcome is settled', async () => {
    const shop = await twoProviders();
    shop.sandbox.dropWebhooks();
    const buyer = await shop.buyer();
    shop.sandbox.failNext('midtrans', 'garbled');
    shop.sandbox.failNext('midtrans', 'down', { times: Infinity });
    expect((await buyer.pick('va_bca')).error.code).toBe('outcome_unknown');
    await shop.advance(MINUTE, 10 * SECOND);
    expect((await buyer.pick('dana')).error.code).toBe('outcome_unknown');
    expect(shop.sandbox.payments()).toHaveLength(1);

    shop.sandbox.clearFaults();
    await shop.advance(MINUTE, 10 * SECOND);
    expect((await buyer.view()).attempt).toMatchObject({ method: 'va_bca', status: 'pending' });
  });

  it('times out a provider that ignores its signal, looks the attempt up, then fails over', async () => {
    const order: string[] = [];
    const shop = await openShop((sandbox) => ({
      limits: { providerTimeoutMs: 200 },
      providers: [
        {
          id: 'silent',
          methods: () => [{ id: 'qris', kind: 'qr' }],
          create: () => new Promise(() => order.push('create')),
          status: async () => (order.push('status'), { status: 'not_found' }),
        },
        {
          ...midtrans(sandbox.midtrans),
          create: async () => (
            order.push('next'),
            { status: 'pending', action: { type: 'qr', payload: 'x' } }
          ),
        },
      ],
    }));
    expect(await takenBy(shop)).toBe('midtrans');
    expect(order).toEqual(['create', 'status', 'next']);
  });
});
