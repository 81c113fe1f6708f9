import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { midtrans } from 'pay-elements/providers/midtrans';
import { simulated } from 'pay-elements/sandbox';
import { createPayServer, definePayServer } from 'pay-elements/server';
import { sqlite } from 'pay-elements/stores/sqlite';
import { describe, expect, it, onTestFinished } from 'vitest';

const CURRENCIES = {
  midtrans: 'IDR',
  xendit: 'IDR',
  singapay: 'IDR',
  monxa: 'IDR',
  wayl: 'IQD',
  sxpay: 'USD',
  paylater: 'QAR',
  stripe: 'USD',
  tripay: 'IDR',
  duitku: 'IDR',
};
const IDS = Object.keys(CURRENCIES) as (keyof typeof CURRENCIES)[];
const STAY_PAYABLE: typeof IDS = ['singapay', 'sxpay'];

async function open(providers, options = {}) {
  const logs: string[] = [];
  const write = (fields, message) => logs.push(`${message} ${JSON.stringify(fields)}`);
  const all = {
    publicUrl: 'https://shop.test/pay',
    providers,
    store: sqlite(':memory:'),
    onEvent: () => undefined,
    jobs: 'inline' as const,
    logger: { info() {}, warn: write, error: write },
    ...options,
  };
  const pay = await createPayServer(all);
  onTestFinished(pay.close);
  const press = (act, id, method = 'POST') =>
    pay.fetch(new Request(`${all.publicUrl}/sandbox/${act}/${id}`, { method }));
  async function start(method?: string) {
    const currency = CURRENCIES[providers[0].id];
    const amount = /^I/.test(currency) ? 150000 : 500;
    const customer = { name: 'Buyer', email: 'buyer@shop.test', phone: '+6281200000000' };
    const order = { orderId: crypto.randomUUID(), amount, currency, customer };
    const { id } = await pay.createSession(order);
    const { methods } = await pay.getView(id);
    return pay.startAttempt(id, { method: method ?? methods.find(({ needs }) => !needs)!.id });
  }
  return { pay, logs, press, start };
}

function inEmptyFolder() {
  const [home, folder] = [process.cwd(), mkdtempSync(join(tmpdir(), 'pay-simulated-'))];
  process.chdir(folder);
  onTestFinished(() => {
    process.chdir(home);
    rmSync(folder, { recursive: true, force: true });
  });
}

describe('simulated providers', () => {
  it.each(IDS)('%s is paid from the page, by webhook', async (provider) => {
    const { pay, logs, press, start } = await open([await simulated(provider)]);
    const view = await start();
    expect(view).toMatchObject({ sandbox: true, livemode: false });
    expect((await press('pay', view.id)).status).toBe(200);
    expect((await pay.getView(view.id)).status).toBe('paid');
    expect(logs).toEqual([]);
  });

  it.each(IDS.filter((id) => !STAY_PAYABLE.includes(id)))(
    '%s fails from the page',
    async (provider) => {
      const { pay, press, start } = await open([await simulated(provider)]);
      const { id } = await start();
      expect((await press('fail', id)).status).toBe(200);
      expect((await pay.getView(id)).attempt?.status).toBe('failed');
    },
  );

  it.each(STAY_PAYABLE)('%s says that a failed try leaves it payable', async (provider) => {
    const { press, start } = await open([await simulated(provider)]);
    const { id } = await start();
    expect((await (await press('fail', id)).json()).error.message).toMatch(/keeps it payable/);
    expect((await press('pay', id)).status).toBe(200);
  });

  it.each(IDS)('%s is paid though a restart has emptied the simulators', async (provider) => {
    const store = sqlite(':memory:');
    const { id } = await (await open([await simulated(provider)], { store })).start();
    delete globalThis[Symbol.for('pay-elements.sandbox')];
    const { pay, logs, press } = await open([await simulated(provider)], { store });
    expect((await press('pay', id)).status).toBe(200);
    expect((await pay.getView(id)).status).toBe('paid');
    expect(logs).toEqual([]);
  });

  it('send each of two shops its own webhooks', async () => {
    const a = await open([await simulated('xendit')]);
    const b = await open([await simulated('xendit')], { publicUrl: 'https://other.test/pay' });
    for (const { pay, press, start } of [a, b]) {
      const { id } = await start();
      await press('pay', id);
      expect((await pay.getView(id)).status).toBe('paid');
    }
  });

  it('take the adapter’s options but not its keys, and serve its pages', async () => {
    const options = { api: 'snap', environment: 'production', serverKey: 'real' } as const;
    const { start } = await open([await simulated('midtrans', options)]);
    const { attempt, livemode } = await start('qris');
    expect(livemode).toBe(false);
    expect(await (await fetch((attempt!.action as any).url)).text()).toContain('other_qris');
  });

  it('say what is wrong with a name, a session or a request', async () => {
    await expect(simulated(midtrans as any)).rejects.toThrow(/in quotes: midtrans, xendit/);
    const { pay, press } = await open([await simulated(' Midtrans ' as any)]);
    const { id } = await pay.createSession({ orderId: 'A', amount: 150000, currency: 'IDR' });
    expect((await (await press('pay', id)).json()).error.message).toMatch(/Pick a method/);
    expect((await press('pay', 'A')).status).toBe(404);
    expect((await press('pay', id, 'GET')).status).toBe(405);
  });

  it.each(['sandbox', 'production'] as const)(
    'have no controls beside a real provider in %s, in use or retired',
    async (environment) => {
      const real = midtrans({ serverKey: 'key', environment, baseUrl: 'http://127.0.0.1:9' });
      const own = await simulated('stripe');
      for (const shop of [
        await open([own, real]),
        await open([own], { retiredProviders: [real] }),
      ]) {
        const view = await shop.start();
        expect(view).not.toHaveProperty('sandbox');
        expect((await (await shop.press('pay', view.id)).json()).error.code).toBe('not_found');
      }
    },
  );

  it('keep to a default file of their own, so that going live is not refused', async () => {
    inEmptyFolder();
    await (await open([await simulated('midtrans')], { store: undefined })).start();
    await open([midtrans({ serverKey: 'key', environment: 'production' })], { store: undefined });
    const files = readdirSync('.').filter((name) => name.endsWith('.db'));
    expect(files.sort()).toEqual(['pay-elements.db', 'pay-elements.sandbox.db']);
  });

  it('stay one shop on that file when a hot reload changes the host', async () => {
    inEmptyFolder();
    const logger = { info() {}, warn() {}, error() {} };
    const [first] = ['a', 'b'].map((name) =>
      definePayServer(async () => ({
        publicUrl: `https://${name}.test/pay`,
        providers: [await simulated('midtrans')],
        merchant: { name },
        logger,
      })),
    );
    onTestFinished(first.close);
    const { id } = await first.createSession({ orderId: 'A', amount: 150000, currency: 'IDR' });
    expect((await first.getView(id)).merchant?.name).toBe('b');
  });
});
