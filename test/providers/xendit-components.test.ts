import { build } from 'esbuild';
import { chromium, type Browser, type Page } from 'playwright';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from 'vitest';
import { chromiumLaunchOptions } from '../../scripts/chromium.mjs';
import { fillCard, REAL_SDK, SCRIPT_URL, serveMockSdk } from './xendit-mock-sdk.js';
import { openXenditShop } from './adapter-shop.js';

const KEY = `session-${'0'.repeat(32)}-pd-key-signature`;

let browser: Browser;
let page: Page;
let bundle: string;
let requested: string[];
let pageErrors: Error[];

beforeAll(async () => {
  const built = await build({
    entryPoints: ['src/elements/widgets/xendit-components.ts'],
    bundle: true,
    globalName: 'loaded',
    target: 'chrome80',
    write: false,
  });
  bundle = built.outputFiles[0]!.text;
  browser = await chromium.launch(await chromiumLaunchOptions());
});
afterAll(() => browser?.close());

beforeEach(async () => {
  page = await browser.newPage({ viewport: { width: 390, height: 760 } });
  requested = [];
  pageErrors = [];
  page.on('pageerror', (error) => pageErrors.push(error));
  page.on('request', (request) => requested.push(request.url()));
  await serveMockSdk(page);
  await page.route('https://shop.example/', (route) =>
    route.fulfill({ contentType: 'text/html', body: '<!doctype html><meta charset="utf-8">' }),
  );
  await page.goto('https://shop.example/');
});
afterEach(async () => {
  await page.close();
  expect(pageErrors).toEqual([]);
});

/** Plays the element that hosts a flow, and logs what the flow asks of it. */
async function startFlow(config: object = { componentsSdkKey: KEY }) {
  await page.addScriptTag({ content: bundle });
  await page.evaluate((config) => {
    const scope = window as any;
    document.body.innerHTML = '<div id="fields"></div><button id="pay" disabled>Pay</button>';
    const button = document.querySelector('button')!;
    scope.log = [];
    scope.leave = new AbortController();
    scope.loaded
      .flow({
        config,
        container: document.querySelector('#fields'),
        signal: scope.leave.signal,
        submit: async () => scope.log.push('submit'),
        refresh: async () => scope.log.push('refresh'),
        fail: (reason: string) => scope.log.push(reason),
        setPayButton(onPress: any) {
          button.disabled = !onPress;
          button.onclick = onPress;
        },
      })
      .then(
        () => scope.log.push('resolved'),
        () => scope.log.push('rejected'),
      );
  }, config);
}

const log = () => page.evaluate(() => (window as any).log);
const leave = () => page.evaluate(() => (window as any).leave.abort());
const challenge = () => page.frameLocator('.xendit-action-iframe');

async function payUpToChallenge() {
  await fillCard(page);
  await expect
    .poll(async () => {
      await page.locator('#pay').dispatchEvent('click');
      return page.locator('#pay').isDisabled();
    })
    .toBe(true);
  await challenge().getByText('Simulate Success').waitFor();
}

test('Xendit’s script is fetched only once the flow runs', async () => {
  await page.addScriptTag({ content: bundle });
  expect(requested).toEqual(['https://shop.example/']);
  await startFlow();
  await expect.poll(log).toEqual(['resolved']);
  expect(requested.filter((url) => url === SCRIPT_URL)).toHaveLength(1);
  expect(await page.locator('#fields > xendit-payment-channel iframe').count()).toBe(3);
});

test('a completed payment only makes the server ask', async () => {
  await startFlow();
  await payUpToChallenge();
  await challenge().getByText('Simulate Success').click();
  await expect.poll(log).toEqual(['resolved', 'refresh']);
  expect(await page.locator('#pay').isDisabled()).toBe(true);
});

test('a declined card is explained, and the buyer can try again', async () => {
  await startFlow();
  await payUpToChallenge();
  await challenge().getByText('Simulate Failure').click();
  await expect.poll(() => page.locator('#fields > [role=alert]').textContent()).toMatch(/failed/i);
  await page.locator('#pay').click();
  await challenge().getByText('Simulate Success').click();
  await expect.poll(log).toEqual(['resolved', 'refresh']);
  expect(await page.locator('#fields > [role=alert]').textContent()).toBe('');
});

test('pressing Pay on an empty form points out what is missing', async () => {
  await startFlow();
  await expect.poll(log).toEqual(['resolved']);
  await page.locator('#pay').click();
  await expect.poll(() => page.locator('#fields').textContent()).toMatch(/required/);
  expect(await log()).toEqual(['resolved']);
});

test('leaving during 3-D Secure removes the fields and the dialog', async () => {
  await startFlow();
  await payUpToChallenge();
  await leave();
  await expect.poll(() => page.locator('iframe, [class*=xendit-dialog]').count()).toBe(0);
  expect(await page.locator('#fields').innerHTML()).toBe('');
  expect(await page.locator('#pay').isDisabled()).toBe(true);
  expect(await log()).toEqual(['resolved']);
});

test('leaving while the script loads mounts nothing', async () => {
  let release = () => {};
  const held = new Promise<void>((resolve) => (release = resolve));
  await page.route(SCRIPT_URL, (route) => held.then(() => route.fallback()));
  await startFlow();
  await leave();
  release();
  await expect.poll(log).toEqual(['resolved']);
  expect(await page.locator('#fields').innerHTML()).toBe('');
});

test('a blocked script rejects, and is tried again next time', async () => {
  await page.route(SCRIPT_URL, (route) => route.abort(), { times: 1 });
  await startFlow();
  await expect.poll(log).toEqual(['rejected']);
  await startFlow();
  await expect.poll(log).toEqual(['resolved']);
});

test('the real SDK fails as blocked when its API is out of reach', async () => {
  await page.route(SCRIPT_URL, (route) =>
    route.fulfill({ contentType: 'text/javascript; charset=utf-8', body: REAL_SDK }),
  );
  await startFlow();
  await expect.poll(log).toEqual(['blocked', 'resolved']);
  expect(requested.at(-1)).toContain(`/session-${'0'.repeat(32)}`);
});

test('a page’s own xendit.js survives', async () => {
  await page.evaluate(() => Object.assign(window, { Xendit: { card: 'tokeniser' } }));
  await startFlow();
  await expect.poll(log).toEqual(['resolved']);
  expect(await page.evaluate(() => (window as any).Xendit.card)).toBe('tokeniser');
});

test('the sandbox’s stand-in script pays a session', async () => {
  const shop = await openXenditShop(({ xendit }) => xendit.withComponents);
  const { id, action } = await shop.start('card');
  await page.goto(`${shop.sandbox.url}/hosted/${shop.sandbox.payments()[0]!.id}`);
  await startFlow(action.config);
  await page.getByLabel('Test card').selectOption('fail');
  await page.locator('#pay').click();
  await page.getByText('The card was declined.').waitFor();
  await page.getByLabel('Test card').selectOption('pay');
  await page.locator('#pay').click();
  await expect.poll(log).toEqual(['resolved', 'refresh']);
  expect((await shop.session(id)).status).toBe('paid');
});
