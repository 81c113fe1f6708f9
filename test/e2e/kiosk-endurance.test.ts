import { expect, test } from 'vitest';
import { see } from './support/browser.js';
import { useDemo } from './support/demo.js';

const { newVisitor } = useDemo();

const SALES = 1000;
/** Compiled code and caches settle during these. */
const WARM_UP = 200;

test('1,000 sales on one page leave heap, listeners and connections flat', async () => {
  const display = await newVisitor({ viewport: { width: 480, height: 320 } });
  const cashierPage = await (await display.request.get('/kiosk')).text();
  const underWay = new Set<unknown>();
  display.on('request', (request) => underWay.add(request));
  display.on('requestfinished', (request) => underWay.delete(request));
  display.on('requestfailed', (request) => underWay.delete(request));
  await display.goto(/\/kiosk\/display#\w+/.exec(cashierPage)![0]);
  await see(display, 'Toko Sandbox');
  // So that both measurements see the same screen.
  await display.evaluate(() =>
    document.querySelector('pay-checkout')!.setAttribute('idle-after', '0'),
  );
  const devtools = await display.context().newCDPSession(display);
  await devtools.send('Performance.enable');

  // The cashier runs inside the page, since Playwright's own locators would hold on to nodes.
  const sell = (count: number) =>
    display.evaluate(async (count) => {
      const checkout = document.querySelector('pay-checkout')!;
      const post = async (url: string, body = {}) => {
        const headers = { 'content-type': 'application/json' };
        const reply = await fetch(url, { method: 'POST', headers, body: JSON.stringify(body) });
        if (!reply.ok) throw new Error(await reply.text());
        return reply.json();
      };
      const next = (type: string) =>
        new Promise((resolve) => checkout.addEventListener(type, resolve, { once: true }));
      const drawn = () =>
        checkout.shadowRoot!.querySelector('pay-qris')?.shadowRoot!.querySelector('[part=qr]');

      let paid = 0;
      for (let sale = 0; sale < count; sale++) {
        const [ready, success] = [next('pay-action'), next('pay-success')];
        const orderId = `POS-${crypto.randomUUID().slice(0, 8).toUpperCase()}`;
        await post('/kiosk/sales', { orderId, amount: 10_000 + sale });
        await ready;
        while (!drawn()) await new Promise((resolve) => setTimeout(resolve));
        await post(`/orders/${orderId}/sandbox/pay`);
        if (((await success) as CustomEvent).detail.view.orderId === orderId) paid++;
      }
      return paid;
    }, count);

  async function measure() {
    await expect.poll(() => underWay.size).toBe(1);
    // The last chime and animation let go of their nodes when they end.
    await display.waitForTimeout(1500);
    await devtools.send('HeapProfiler.collectGarbage');
    await devtools.send('HeapProfiler.collectGarbage');
    const { metrics } = await devtools.send('Performance.getMetrics');
    const read = (wanted: string) => metrics.find(({ name }) => name === wanted)!.value;
    return {
      heap: read('JSHeapUsedSize'),
      listeners: read('JSEventListeners'),
      nodes: read('Nodes'),
    };
  }

  expect(await sell(WARM_UP)).toBe(WARM_UP);
  const before = await measure();
  expect(await sell(SALES - WARM_UP)).toBe(SALES - WARM_UP);
  const after = await measure();
  console.log({ before, after });

  // Any leak of one listener or node for each sale would show as 800.
  expect(after.listeners - before.listeners).toBeLessThan(10);
  expect(after.nodes - before.nodes).toBeLessThan(100);
  // Code that is compiled late comes to about 200 bytes a sale, and a kept view to far more.
  expect((after.heap - before.heap) / (SALES - WARM_UP)).toBeLessThan(500);
}, 1_200_000);
