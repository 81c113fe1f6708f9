import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { ourPage, QR_PATH } from '../checkouts/ours.mjs';
import { checkoutPage, launchBrowser, newPhonePage, watchForPaint } from '../support/browser.mjs';
import { ourScript } from '../support/bundles.mjs';
import { startDatabases, STORE_NAMES } from '../support/databases.mjs';
import { holdStreams } from '../support/load.mjs';
import { startStatusApi } from '../support/midtrans-status.mjs';
import { newSerials, orderCopies } from '../support/orders.mjs';
import { listen, startServer } from '../support/processes.mjs';
import { atLeast, median, printTable, spread, takeTurns, times } from '../support/report.mjs';

export const title = 'ms from a Midtrans webhook to "paid" painted, with 5,000 other streams open';

const POLL_MS = 2000;
const SETTLE_MS = 300;
const PAID_PATH = ['pay-checkout[status="paid"]', 'pay-status', '[part="heading"]'];

/** Serves a checkout whose attributes are the page's query. */
async function startShop() {
  const server = createServer(({ url }, response) => {
    if (url === '/pay-elements.js') return response.end(ourScript());
    const attributes = Object.fromEntries(new URLSearchParams(url.slice(1)));
    response.setHeader('content-type', 'text/html').end(checkoutPage(ourPage(attributes)));
  });
  return { url: `http://127.0.0.1:${await listen(server)}`, stop: () => server.close() };
}

async function timePayment(page, url, webhook, waitMs) {
  await page.goto(url);
  await page.evaluate(watchForPaint, QR_PATH);
  await page.evaluate(() => globalThis.painted);
  await page.evaluate(watchForPaint, PAID_PATH);
  // The page and this process read the same clock.
  const painted = page.evaluate(() => globalThis.painted.then(() => Date.now()));
  await sleep(waitMs);
  const sent = Date.now();
  await (await fetch(webhook.url, { method: 'POST', ...webhook })).text();
  return (await painted) - sent;
}

async function compare(kind, page, shop, quick) {
  const rounds = quick ? 3 : 11;
  const [idle, pending] = [
    await orderCopies({ stage: 'open' }),
    await orderCopies({ stage: 'pending' }),
  ];
  const databases = await startDatabases(kind);
  const database = await databases.create();
  const others = newSerials(quick ? 200 : 5000);
  await idle.store(database, others);
  const api = await startStatusApi();
  const options = { database, keys: api.behind(pending.keys), allowedOrigins: [shop.url] };
  const server = await startServer('pay', options);
  const origin = `http://127.0.0.1:${server.port}`;
  const streams = await holdStreams(server.port, others.map(idle.token));

  const results = await takeTurns(['auto', 'polling'], { rounds }, async (transport, round) => {
    const [serial] = newSerials(1);
    await pending.store(database, [serial]);
    const webhook = pending.webhook(serial);
    api.confirm(webhook);
    const query = { endpoint: `${origin}/pay`, token: pending.token(serial), transport };
    const url = `${shop.url}/?${new URLSearchParams(query)}`;
    // Payments are spread evenly between two polls, so that the median owes nothing to luck.
    const phase = transport === 'polling' ? (round * POLL_MS) / rounds : 0;
    return timePayment(page, url, { ...webhook, url: origin + webhook.path }, SETTLE_MS + phase);
  });
  await page.goto('about:blank');
  streams.release();
  await Promise.all([server.stop(), api.stop()]);
  await databases.stop();
  const [stream, polling] = results;
  return { label: STORE_NAMES[kind], stream, polling, ratio: median(polling) / median(stream) };
}

export async function measure({ quick, stores }) {
  const [shop, browser] = await Promise.all([startShop(), launchBrowser()]);
  const page = await newPhonePage(browser);
  const results = [];
  for (const kind of stores) results.push(await compare(kind, page, shop, quick));
  await browser.close();
  shop.stop();
  printTable(
    ['', 'Stream', 'Polling every 2 s', 'Ratio'],
    results.map(({ label, stream, polling, ratio }) => [
      label,
      spread(stream),
      spread(polling),
      times(ratio),
    ]),
  );
  return results.map(({ label, ratio }) => atLeast(`Webhook to "paid": ${label}`, ratio, 20));
}
