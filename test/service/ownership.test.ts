import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { startSandbox, type Sandbox } from 'pay-elements/sandbox';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { freePort } from '../support/postgres.mjs';
import { API_KEY, folder, inProject, midtransEnv, openInbox, run, serve } from './harness.js';

let sandbox: Sandbox;
beforeAll(async () => void (sandbox = await startSandbox()));
afterAll(() => sandbox.close());

const released = gunzipSync(
  readFileSync(inProject('test/promises/fixtures/1f2fe90/books.sqlite.gz')),
);

async function settings(MIDTRANS_ENVIRONMENT: string) {
  const PORT = String(await freePort());
  const address = { PORT, PAY_PUBLIC_URL: `http://127.0.0.1:${PORT}`, PAY_API_KEYS: API_KEY };
  return { ...address, ...midtransEnv(sandbox), MIDTRANS_ENVIRONMENT };
}

async function refusal(args: string[], cwd: string, env: Record<string, string>) {
  const { code, stderr } = await run(['serve', ...args], { cwd, env: { PORT: '0', ...env } });
  expect(code).toBe(1);
  return stderr;
}

test('a live database is refused to simulators, to test keys and to another shop', async () => {
  const [cwd, inbox, live] = [folder(), await openInbox(), await settings('production')];
  const shop = {
    PAY_SHOP_ID: 'kopi',
    PAY_SHOP_NAME: 'Kopi',
    PAY_SHOP_LOGO_URL: 'https://127.0.0.1/k.svg',
  };
  const service = await serve([], { cwd, env: { ...live, ...inbox.env, ...shop } });
  const order = await service.checkout();
  const { reference, view } = await service.pick(order, 'qris');
  await sandbox.pay(reference);
  await expect
    .poll(() => inbox.events)
    .toMatchObject([{ livemode: true, session: { livemode: true } }]);
  expect(view.merchant).toEqual({ name: 'Kopi', logoUrl: shop.PAY_SHOP_LOGO_URL });
  expect((await run(['order', order.id], { cwd })).stdout).toMatch(/^Order ORDER-1: paid .*Z\n/);

  const named = { DATABASE_URL: 'pay-elements.db' };
  expect(await refusal(['--sandbox'], cwd, { ...named, PAY_ADOPT_STORE: 'true' })).toMatch(
    /holds real payments.* Unset DATABASE_URL/,
  );
  expect(await refusal([], cwd, await settings('sandbox'))).toContain('PAY_ADOPT_STORE=true');
  const other = await settings('production');
  expect(await refusal([], cwd, other)).toMatch(/belongs to the shop at .* DATABASE_URL=/);
  expect(await refusal([], cwd, { ...other, ...named, PAY_SHOP_ID: 'buku' })).toContain('"kopi"');
  const sharing = await serve([], { cwd, env: { ...other, ...named, ...inbox.env } });
  expect(sharing.output.stdout).toMatch(/"warn".*two shops on one store.*PAY_SHOP_ID/);
});

test('simulators leave a database of the first release untouched, unless it is their own', async () => {
  const cwd = folder({ 'real.db': released, 'pay-elements.sandbox.db': released });
  const env = { DATABASE_URL: 'real.db' };
  expect(await refusal(['--sandbox'], cwd, env)).toContain(
    'does not say whether its money is real',
  );
  expect(readFileSync(join(cwd, 'real.db')).equals(released)).toBe(true);

  // Reading it gives it no mode either way.
  expect((await run(['events'], { cwd, env })).code).toBe(0);
  expect(await refusal(['--sandbox'], cwd, env)).toContain('does not say');
  const own = await serve(['--sandbox'], { cwd });
  const adopted = await serve(['--sandbox'], { cwd, env: { ...env, PAY_ADOPT_STORE: 'true' } });
  for (const service of [own, adopted]) {
    expect(service.output.stdout).not.toContain('WAL');
    expect((await service.checkout({ order_id: 'NEW' })).livemode).toBe(false);
  }
});

test("on a shop's test database, simulators keep the events that wait", async () => {
  const [cwd, inbox] = [folder(), await openInbox()];
  const env = { ...(await settings('sandbox')), DATABASE_URL: 'staging.db' };
  const staging = await serve([], { cwd, env });
  const order = await staging.checkout();
  await sandbox.pay((await staging.pick(order, 'qris')).reference);
  await expect.poll(() => staging.statusOf(order)).toBe('paid');
  await staging.stop();

  const beside = { cwd, env: { DATABASE_URL: 'staging.db' } };
  const simulated = await serve(['--sandbox'], beside);
  expect((await run(['events', 'replay', '--all'], beside)).stdout).toContain('URL is not set');
  await simulated.stop();
  await serve([], { cwd, env: { ...env, ...inbox.env } });
  await run(['events', 'replay', '--all'], beside);
  expect(inbox.events).toMatchObject([{ type: 'session.paid', livemode: false }]);
});

test('a retired provider still counts its payment, and starts no other', async () => {
  const [cwd, env] = [folder(), { ...(await settings('sandbox')), PAY_EVENTS_URL: 'off' }];
  const before = await serve([], { cwd, env });
  const order = await before.checkout();
  const { reference } = await before.pick(order, 'va_bca');
  await before.stop();
  const xendit = {
    XENDIT_API_KEY: sandbox.xendit.secretKey,
    XENDIT_CALLBACK_TOKEN: sandbox.xendit.callbackToken,
    XENDIT_BASE_URL: sandbox.xendit.baseUrl,
    XENDIT_ENVIRONMENT: 'sandbox',
  };
  const after = await serve([], {
    cwd,
    env: { ...env, ...xendit, PAY_RETIRED_PROVIDERS: 'midtrans' },
  });
  const next = await after.pick(await after.checkout({ order_id: 'NEXT' }), 'va_bca');
  expect(sandbox.payment(next.reference).provider).toBe('xendit');
  await sandbox.pay(reference);
  await expect.poll(() => after.statusOf(order)).toBe('paid');
});
