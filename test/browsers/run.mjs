// Pays with the built script in Chromium 80, Firefox and WebKit. A missing browser is a failure.
// Usage, after a build: node test/browsers/run.mjs [chromium-80] [firefox] [webkit]
import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/tools.mjs';
import { openPlainSite } from '../e2e/support/plain-site.mjs';
import { readQr } from '../e2e/support/read-qr.mjs';
import { startChromium80 } from './chromium-80.mjs';
import { until } from './driver.mjs';
import { startFirefox } from './firefox.mjs';
import { startWebKit } from './webkit.mjs';

const BROWSERS = new Map([
  ['chromium-80', { start: startChromium80, agent: /Chrome\/80\.[\d.]+/ }],
  ['firefox', { start: startFirefox, agent: /Firefox\/[\d.]+/ }],
  ['webkit', { start: startWebKit, agent: /Version\/[\d.]+ Safari/ }],
]);
const PICTURES = join(root, 'test-results', 'browsers');

/** Runs in the page: the middle of the first match for a selector and a text, in any shadow root. */
function locate(selector, text) {
  const search = (root) =>
    [...root.querySelectorAll('*')].flatMap((element) =>
      element.shadowRoot ? [element, ...search(element.shadowRoot)] : [element],
    );
  const found = search(document).find(
    (element) => element.matches(selector) && element.textContent.includes(text),
  );
  const box = found && found.getBoundingClientRect();
  // What has just appeared takes no tap yet.
  if (!box || !box.width || getComputedStyle(found).pointerEvents === 'none') return null;
  return [Math.round(box.left + box.width / 2), Math.round(box.top + box.height / 2)];
}

const NOTE_FAULTS = `<script nonce="dGVzdA">
  window.faults = [];
  addEventListener('error', (event) => faults.push(event.message));
  addEventListener('unhandledrejection', (event) => faults.push(String(event.reason)));
  addEventListener('securitypolicyviolation', (event) => faults.push(event.violatedDirective));
</script>`;

async function payIn(name, browser, site) {
  const find = (selector, text = '') =>
    until(`${selector} ${text}`, () =>
      browser.evaluate(`(${locate})(...${JSON.stringify([selector, text])})`),
    );
  const click = async (selector, text) => browser.click(...(await find(selector, text)));

  async function photograph(step) {
    await browser.evaluate('new Promise((done) => requestAnimationFrame(() => setTimeout(done)))');
    const picture = await browser.screenshot();
    writeFileSync(join(PICTURES, `${name}-${step}.png`), picture);
    return picture;
  }

  async function open(attributes, terms) {
    const session = await site.newSession({ description: 'Gayo beans and a dripper', ...terms });
    const page = `${NOTE_FAULTS}<script nonce="dGVzdA" src="${site.scriptUrl}"></script>
      <pay-checkout ${attributes} endpoint="${site.endpoint}" token="${session.token}"></pay-checkout>`;
    const policy = `default-src 'none'; img-src 'self'; script-src 'nonce-dGVzdA'; connect-src ${site.origins.api}`;
    await browser.goto(site.publish(page, { 'content-security-policy': policy }));
    return session;
  }

  async function scanAndPay(session, step) {
    await find('[part=qr]');
    const { code, id } = await site.paymentOf(session);
    await until('a readable code', async () => readQr(await photograph(step)) === code);
    const connection = 'document.querySelector("pay-checkout").state.connection';
    await until('the stream', async () => (await browser.evaluate(connection)) === 'live');
    await site.sandbox.pay(id);
    await find('h2', 'Payment successful');
    await photograph(`${step}-paid`);
    assert.deepEqual(await browser.evaluate('faults'), []);
  }

  const session = await open('');
  await find('[role=radio]');
  await photograph('picker');
  const [, methodMiddle] = await find('[role=radio]');
  const [, badgeMiddle] = await find('[role=radio] [part=logo]');
  assert.ok(Math.abs(methodMiddle - badgeMiddle) <= 2, 'A method’s name is not beside its badge.');
  await click('[role=radio]', 'Google Pay');
  await find('button', 'Google Pay (simulator)');
  await click('[part=change-button]');
  await click('[part~=fold]', 'Bank transfer');
  await click('[value=va_bca]');
  await find('[part=number] span');
  await find('[part=number]', (await site.paymentOf(session)).code);
  await photograph('number');
  await click('[part=change-button]');
  await click('[role=radio]', 'QRIS');
  await scanAndPay(session, 'qris');

  await scanAndPay(await open('kiosk chime', { methods: ['qris'] }), 'kiosk');
}

const names = process.argv.length > 2 ? process.argv.slice(2) : [...BROWSERS.keys()];
mkdirSync(PICTURES, { recursive: true });
// Through `exit`, where the drivers stop what they started.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
const site = await openPlainSite();
let failed = false;

for (const name of names) {
  let browser;
  try {
    assert.ok(BROWSERS.has(name), `Name one of: ${[...BROWSERS.keys()].join(', ')}.`);
    const { start, agent } = BROWSERS.get(name);
    browser = await start();
    const userAgent = await browser.evaluate('navigator.userAgent');
    assert.match(userAgent, agent);
    await payIn(name, browser, site);
    console.log(`ok      ${name} (${agent.exec(userAgent)[0]})`);
  } catch (error) {
    failed = true;
    console.error(`FAILED  ${name}: ${error.message}`);
  }
  await browser?.close();
}

await site.close();
console.log(`Screenshots are in ${PICTURES}`);
process.exit(failed ? 1 : 0);
