import { buildSync } from 'esbuild';
import { chromium, type Browser } from 'playwright';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { midtrans } from 'pay-elements/providers/midtrans';
import { chromiumLaunchOptions } from '../../scripts/chromium.mjs';
import { openMidtransShop } from './adapter-shop.js';

const SCRIPT_URL = 'https://pay.google.com/gp/p/js/pay.js';
const STAND_IN = `self.google = { payments: { api: { PaymentsClient: class {
  constructor(options) { seen.client = options; }
  isReadyToPay() { return Promise.resolve({ result: self.ready }); }
  createButton(options) {
    return Object.assign(document.createElement('button'), { textContent: 'Pay', onclick: options.onClick });
  }
  loadPaymentData(request) {
    seen.sheets.push(request);
    seen.tapped = navigator.userActivation.isActive;
    return new Promise((resolve, reject) => {
      self.approve = (token) => resolve({ paymentMethodData: { tokenizationData: { token } } });
      self.dismiss = (statusCode) => reject({ statusCode });
    });
  }
} } } };`;

const [{ text: bundle }] = buildSync({
  entryPoints: ['src/elements/widgets/google-pay.ts'],
  bundle: true,
  write: false,
  globalName: 'googlePay',
  target: 'chrome80',
}).outputFiles;

let browser: Browser;
beforeAll(async () => void (browser = await chromium.launch(await chromiumLaunchOptions())));
afterAll(() => browser.close());

async function openPage({ ready = true, script = 'served' } = {}) {
  const shop = await openMidtransShop(({ midtrans: options }) => {
    const googlePay =
      script === 'sandbox' ? options.extras.googlePay : { merchantName: 'Toko Contoh' };
    return midtrans({ ...options, googlePay });
  });
  const { action, id } = await shop.start('google_pay', { amount: 10_002 });
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  await page.route(SCRIPT_URL, (route) =>
    script === 'blocked'
      ? route.abort()
      : route.fulfill({ contentType: 'text/javascript', body: STAND_IN }),
  );
  await page.goto(shop.sandbox.url);
  await page.setContent('<script nonce="abc"></script><main></main>');
  await page.addScriptTag({ content: bundle });
  await page.evaluate(`
    self.ready = ${ready};
    self.seen = { sheets: [], submitted: [], failed: [] };
    self.leave = new AbortController();
    self.mount = () => googlePay.flow({
      config: ${JSON.stringify(action.config)},
      container: document.querySelector('main'),
      lang: 'id-ID',
      signal: leave.signal,
      submit: async (details) => { seen.submitted.push(details); if (self.offline) throw new Error(); },
      fail: (reason) => seen.failed.push(reason),
    }); 0`);
  const run = (code: string): Promise<any> => page.evaluate(code);
  return { ...shop, id, page, action, run, button: page.getByRole('button') };
}

describe('the Google Pay flow', () => {
  it('opens one sheet however often it is tapped, and submits the token unchanged', async () => {
    const { run, button, action } = await openPage();
    await run('mount()');
    await button.dblclick();
    await run(`approve('{"a":"\\\\u003d"}')`);
    expect(await run('seen')).toEqual({
      client: { environment: 'TEST', nonce: 'abc' },
      sheets: [action.config.request],
      tapped: true,
      submitted: [{ token: '{"a":"\\u003d"}' }],
      failed: [],
    });
  });

  it('can be tapped again after a closed sheet or a failed submission', async () => {
    const { run, button } = await openPage();
    await run('self.offline = true; mount()');
    await button.click();
    await run(`dismiss('CANCELED')`);
    await button.click();
    await run(`approve('token')`);
    await button.click();
    expect(await run('[seen.sheets.length, seen.failed]')).toEqual([3, []]);
    await run(`dismiss('DEVELOPER_ERROR')`);
    expect(await run('seen.failed')).toEqual(['blocked']);
  });

  it('shows no button where Google Pay cannot be used', async () => {
    const { run, button } = await openPage({ ready: false });
    await run('mount()');
    expect([await run('seen.failed'), await button.count()]).toEqual([['unsupported'], 0]);
  });

  it('rejects when the script is blocked', async () => {
    const { run } = await openPage({ script: 'blocked' });
    await expect(run('mount()')).rejects.toThrow(/CSP/);
  });

  it('mounts nothing once it has been told to go', async () => {
    const { run, button } = await openPage();
    await run('const mounting = mount(); leave.abort(); mounting');
    expect(await button.count()).toBe(0);
  });

  it('charges nothing for a sheet approved after it has gone', async () => {
    const { run, button } = await openPage();
    await run('mount()');
    await button.click();
    await run(`leave.abort(); approve('token')`);
    expect([await run('seen.submitted'), await button.count()]).toEqual([[], 0]);
  });

  it('gets a token that Midtrans takes from the sandbox’s own stand-in', async () => {
    const { run, button, pay, id } = await openPage({ script: 'sandbox' });
    await run('mount()');
    await button.click();
    const [details] = await run('seen.submitted');
    const view = await pay.startAttempt(id, { method: 'google_pay', details });
    expect(view.attempt!.action!.type).toBe('redirect');
  });
});
