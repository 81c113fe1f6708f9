import { chromium } from 'playwright';
import { chromiumLaunchOptions } from '../../../scripts/chromium.mjs';

const RULES = '--host-resolver-rules=';

/** Chromium in which `hosts` lead to `port` on loopback. No other name resolves. */
export async function launchBrowser(hosts = [], port) {
  const { args, ...options } = await chromiumLaunchOptions();
  const mapped = hosts.map((host) => `MAP ${host} 127.0.0.1:${port}, `).join('');
  return chromium.launch({
    ...options,
    args: [
      ...args.map((arg) => arg.replace(RULES, RULES + mapped)),
      '--no-proxy-server',
      '--ignore-certificate-errors',
    ],
  });
}

/** A phone's screen, with an empty cache and no open connections. */
export async function newPhonePage(browser) {
  const context = await browser.newContext({ viewport: { width: 390, height: 844 } });
  context.setDefaultTimeout(60_000);
  context.on('weberror', (thrown) => console.error(thrown.error()));
  return context.newPage();
}

/**
 * Runs in the page. Sets `painted` to a promise of the time at which the first frame that holds
 * the element had been painted. `path` is a selector for each shadow root on the way to it.
 */
export function watchForPaint(path) {
  const find = () =>
    path.reduce((node, selector) => (node?.shadowRoot ?? node)?.querySelector(selector), document);
  globalThis.painted = new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error(`${path.join(' ')} never showed.`)), 30_000);
    // Ahead of the page's own timers, which run after the frame and must not count.
    const afterPaint = () =>
      scheduler.postTask(() => resolve(performance.now()), { priority: 'user-blocking' });
    requestAnimationFrame(function look() {
      const element = find();
      const loaded = element && element.naturalWidth !== 0 && element.complete !== false;
      if (loaded && element.checkVisibility()) afterPaint();
      else requestAnimationFrame(look);
    });
  });
}

export const checkoutPage = ({ head = '', body }) => `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>Checkout</title>
${head}
<body style="font-family: sans-serif">
<h1>Checkout</h1>
${body}
<footer>Questions about your order? We are here to help.</footer>`;
