import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { openBank, PAID } from '../support/bank.js';
import { keptStore } from '../support/kept-store.js';
import { HOUR, MINUTE } from '../support/time.js';

const mismatch = (words: RegExp) => ({
  code: 'store_mismatch',
  message: expect.stringMatching(words),
});

describe('a store’s mode', () => {
  it.each([true, false])('is on sessions, events and views: %s', async (livemode) => {
    const bank = await openBank({ livemode });
    const unstarted = await bank.order({}, null);
    const order = await bank.order();
    await order.hear(PAID);
    const [event] = bank.events;
    const all = [await unstarted.current(), await order.view(), event, event.session];
    expect(all.map((each) => each.livemode)).toEqual(Array(4).fill(livemode));
    expect(bank.logs).toEqual([]);
  });

  it.each([
    [false, /test payments.*new, empty store/],
    [true, /real payments.*store of its own/],
  ])('refuses the other kind, with the way out: %s', async (livemode, words) => {
    const bank = await openBank({ livemode });
    const providers = [{ ...bank.provider, livemode: !livemode }];
    await expect(bank.another({ providers })).rejects.toMatchObject(mismatch(words));
    expect(await bank.pay.stats()).toMatchObject({ dueJobs: 0 });
  });

  it('can be marked anew, and its old payments still say what they were', async () => {
    const bank = await openBank();
    const [paid, open] = [await bank.paidOrder(), await bank.order()];
    const providers = [{ ...bank.provider, livemode: true }];
    await bank.restart({ providers, adoptStore: true });
    await bank.restart({ providers });
    expect((await paid.current()).livemode).toBe(false);
    expect((await open.view()).attempt!.action).toBeUndefined();
    expect((await (await bank.order()).current()).livemode).toBe(true);
  });

  it('is live where providers are mixed, with a warning, and test payments say so', async () => {
    const bank = await openBank({ livemode: true });
    const test = { ...bank.provider, livemode: false };
    const providers = [test, { ...bank.provider, id: 'real' }];
    await bank.restart({ providers });
    expect(bank.logs).toMatchObject([{ level: 'warn', live: ['real'], test: ['bank'] }]);
    await (await bank.order()).hear(PAID);
    expect(bank.events).toMatchObject([{ type: 'session.paid', livemode: false }]);
    const real = await bank.order({ providerPreference: 'real' });
    expect((await real.current()).livemode).toBe(true);

    const { store } = keptStore();
    await bank.another({ store, providers: [test] });
    await expect(bank.another({ store, providers })).rejects.toMatchObject(
      mismatch(/test payments/),
    );
  });

  it('is followed by a provider that does not say its own', async () => {
    const bank = await openBank();
    await bank.restart({ providers: [{ ...bank.provider, livemode: undefined }] });
    expect(await (await bank.order()).view()).toMatchObject({
      livemode: false,
      attempt: { status: 'pending' },
    });
  });
});

describe('a store’s owner', () => {
  it('keeps another shop off the default store, but not a test shop on a new tunnel', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'pay-'));
    const before = process.cwd();
    process.chdir(folder);
    onTestFinished(() => {
      process.chdir(before);
      rmSync(folder, { recursive: true });
    });
    const bank = await openBank({}, { store: undefined });
    const other = bank.another({ publicUrl: 'http://127.0.0.1/books' });
    await expect(other).rejects.toMatchObject(mismatch(/belongs to the shop at .*adoptStore/));
    await bank.another({ publicUrl: 'https://tunnel.example/pay' });
    expect(bank.logged(/another publicUrl/)).toHaveLength(1);
  });

  it('warns on a store that was given, until a shopId says whose it is', async () => {
    const bank = await openBank();
    const elsewhere = { publicUrl: 'https://second.example/pay' };
    await bank.another(elsewhere);
    expect(bank.logs).toMatchObject([{ level: 'warn', owner: 'http://127.0.0.1/pay' }]);
    await bank.another({ shopId: 'coffee' });
    await bank.another({ ...elsewhere, shopId: 'coffee' });
    expect(bank.logs).toHaveLength(1);
    await expect(bank.another({ shopId: 'books' })).rejects.toMatchObject(mismatch(/"coffee"/));
  });
});

describe('a provider that goes', () => {
  it('starts nothing when retired, but is watched and refunds', async () => {
    const bank = await openBank();
    const [paid, open] = [await bank.paidOrder(), await bank.order()];
    const next = { ...bank.provider, id: 'next', create: vi.fn(bank.provider.create) };
    await bank.restart({ providers: [next], retiredProviders: [bank.provider] });
    expect((await (await bank.order()).current()).attempt!.provider).toBe('next');
    expect((await open.pick('va_bca')).attempt!.action).toBeDefined();
    expect(await open.hear(PAID)).toBe(200);
    expect(await open.status()).toBe('paid');
    expect((await bank.pay.refund(paid.id, { idempotencyKey: 'a' })).status).toBe('refunded');
    expect(next.create).toHaveBeenCalledOnce();
    expect(bank.logs).toEqual([]);
    await expect(bank.another({ retiredProviders: [bank.provider] })).rejects.toThrow(/twice/);
  });

  it('is neither shown nor promised when absent, and the log names what is stranded', async () => {
    const bank = await openBank({ refund: async () => ({ status: 'pending' }) });
    const [paid, open] = [await bank.paidOrder(), await bank.order()];
    await bank.pay.refund(paid.id, { amount: 1000, idempotencyKey: 'a' });
    const held = await bank.order(
      { capture: 'manual', save: 'forced', customer: { id: 'c' } },
      'card',
    );
    await held.hear({ ...PAID, status: 'authorized', savedMethod: { token: 't' } });
    expect(await bank.pay.listSavedMethods('c')).toHaveLength(1);

    const providers = [{ ...bank.provider, id: 'next' }];
    await bank.restart({ providers });
    await bank.restart({ providers });
    const stranded = { provider: 'bank', liveAttempts: 2, watchedAttempts: 1, pendingRefunds: 1 };
    expect(bank.logs).toMatchObject(
      Array(2).fill({ ...stranded, orders: ['INV-1', 'INV-2', 'INV-3'] }),
    );
    expect((await open.view()).attempt).toMatchObject({ status: 'failed', action: undefined });
    expect(await open.hear(PAID)).toBe(404);
    expect(bank.logged(/not set up/)).toHaveLength(1);
    await open.pick('va_bca');
    expect((await open.current()).attempt!.provider).toBe('next');
    const gone = { code: 'unknown_provider', message: expect.stringContaining('retiredProviders') };
    await expect(bank.pay.refund(paid.id, { idempotencyKey: 'b' })).rejects.toMatchObject(gone);
    await expect(bank.pay.capture(held.id)).rejects.toMatchObject(gone);
    expect(await bank.pay.listSavedMethods('c')).toEqual([]);

    bank.script.refundStatus = async () => ({ status: 'succeeded' });
    await bank.advance(MINUTE);
    await bank.restart({ providers, retiredProviders: [bank.provider] });
    await bank.advance(HOUR);
    expect((await paid.current()).refundedAmount).toBe('1000');
  });
});
