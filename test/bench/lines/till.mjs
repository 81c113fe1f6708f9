import { setTimeout as sleep } from 'node:timers/promises';
import { QR_PATH } from '../checkouts/ours.mjs';
import { launchBrowser, watchForPaint } from '../support/browser.mjs';
import { startDatabases, STORE_NAMES } from '../support/databases.mjs';
import { connectTo, holdStreams, httpRequest } from '../support/load.mjs';
import { startTill } from '../support/midtrans-till.mjs';
import { saleOf } from '../support/orders.mjs';
import { startServer } from '../support/processes.mjs';
import { atMost, median, number, printTable, spread, times } from '../support/report.mjs';

export const title = 'ms from createSession to a painted QR, with 1,000 other displays connected';

const SERVER_KEY = 'bench';
const JSON_TYPE = { 'content-type': 'application/json' };
const PAID_PATH = ['pay-checkout[status="paid"]', 'pay-status', '[part="heading"]'];
const WARM_UPS = 3;
/** Longer than a stream's heartbeat and the store's own ping, so that both are in the count. */
const COUNTED_SECONDS = 20;

async function timeToPaint(page, path, act) {
  await sleep(700 + Math.random() * 100);
  await page.evaluate(watchForPaint, path);
  // The page and this process read the same clock.
  const painted = page.evaluate(() => globalThis.painted.then(() => Date.now()));
  await sleep(20);
  const began = Date.now();
  await act();
  return (await painted) - began;
}

async function compare(kind, browser, quick) {
  const databases = await startDatabases(kind);
  const provider = await startTill(SERVER_KEY);
  const keys = {
    midtrans: { serverKey: SERVER_KEY, environment: 'sandbox', baseUrl: provider.baseUrl },
  };
  const server = await startServer('pay', {
    database: await databases.create(),
    keys,
    counting: true,
  });
  const names = Array.from({ length: quick ? 51 : 1001 }, (_, at) => `till-${at}`);
  const [token, ...others] = await server.ask('displayTokens', names);

  const page = await browser.newPage({ viewport: { width: 800, height: 480 } });
  await page.goto(`http://127.0.0.1:${server.port}/pay/display#${token}`);
  await page.waitForFunction(
    () => globalThis.document.querySelector('pay-checkout').state?.connection === 'live',
  );
  const count = () => server.ask('queriesPerSecond', quick ? 1 : COUNTED_SECONDS);
  const queries = [await count()];
  const streams = await holdStreams(server.port, others);
  queries.push(await count());

  const line = await connectTo(server.port);
  const post = (path, body) => line.send(httpRequest('POST', path, JSON_TYPE, body));
  const results = { code: [], paid: [] };
  for (let round = -WARM_UPS; round < (quick ? 3 : 21); round++) {
    const sale = { ...saleOf(`POS-${round + WARM_UPS}`), methods: ['qris'], display: names[0] };
    const code = await timeToPaint(page, QR_PATH, () => post('/sessions', JSON.stringify(sale)));
    const payload = await page
      .locator('pay-checkout')
      .evaluate(({ state }) => state.view.attempt.action.payload);
    const webhook = provider.notification(/^.*-.{20}/.exec(payload)[0], 'settlement');
    const paid = await timeToPaint(page, PAID_PATH, () => post('/pay/webhooks/midtrans', webhook));
    if (round >= 0) Object.entries({ code, paid }).forEach(([name, ms]) => results[name].push(ms));
  }
  await page.close();
  line.close();
  streams.release();
  await server.stop();
  provider.stop();
  await databases.stop();
  return {
    label: STORE_NAMES[kind],
    ...results,
    ratio: median(results.code) / median(results.paid),
    queries,
  };
}

export async function measure({ quick, stores }) {
  const browser = await launchBrowser();
  const results = [];
  for (const kind of stores) results.push(await compare(kind, browser, quick));
  await browser.close();
  printTable(
    ['', 'To the QR', 'Webhook to "paid"', 'Ratio', 'Queries a second: 1 display', '1,001'],
    results.map(({ label, code, paid, ratio, queries }) => [
      label,
      spread(code),
      spread(paid),
      times(ratio),
      ...queries.map((each) => number(each, 1)),
    ]),
  );
  return results.flatMap(({ label, ratio, queries: [alone, among] }) => [
    atMost(`A sale to its QR, to a webhook to "paid": ${label}`, ratio, 4),
    // The process's own looks for jobs are spread at random.
    atMost(
      `Queries a second that idle displays add: ${label}`,
      among - alone,
      quick ? 5 : 1,
      (value) => number(value, 1),
    ),
  ]);
}
