import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { buildRelease } from '../../support/release.mjs';
import { ourPage, QR_PATH } from '../checkouts/ours.mjs';
import { checkoutPage, launchBrowser, newPhonePage, watchForPaint } from '../support/browser.mjs';
import { ourScript } from '../support/bundles.mjs';
import { startDatabases, STORE_NAMES } from '../support/databases.mjs';
import { holdStreams } from '../support/load.mjs';
import { untilQuiet } from '../support/machine.mjs';
import { startStatusApi } from '../support/midtrans-status.mjs';
import { newSerials, orderCopies } from '../support/orders.mjs';
import { listen, startServer } from '../support/processes.mjs';
import {
  atLeast,
  atMost,
  median,
  printTable,
  spread,
  takeTurns,
  times,
} from '../support/report.mjs';

export const title = 'ms from a Midtrans webhook to "paid" painted, with 5,000 other streams open';

const POLL_MS = 2000;
const SETTLE_MS = 300;
/** Its outcome was a heading and no receipt, so it is about the least that can be painted. */
const RELEASE = '1f2fe90';
const PAID_PATH = ['pay-checkout[status="paid"]', 'pay-status', '[part="heading"]'];

/** Serves a checkout whose attributes are the page's query. */
async function startShop(script) {
  const server = createServer(({ url }, response) => {
    if (url === '/pay-elements.js') return response.end(script);
    const attributes = Object.fromEntries(new URLSearchParams(url.slice(1)));
    response.setHeader('content-type', 'text/html').end(checkoutPage(ourPage(attributes)));
  });
  return { url: `http://127.0.0.1:${await listen(server)}`, stop: () => server.close() };
}

async function timePayment(browser, url, webhook, waitMs) {
  // A page that has painted a receipt before paints the next one sooner than a buyer's would.
  const page = await newPhonePage(browser);
  await untilQuiet();
  await page.goto(url);
  await page.evaluate(watchForPaint, QR_PATH);
  await page.evaluate(() => globalThis.painted);
  await page.evaluate(watchForPaint, PAID_PATH);
  // The page and this process read the same clock.
  const painted = page.evaluate(() => globalThis.painted.then(() => Date.now()));
  await sleep(waitMs);
  const sent = Date.now();
  await (await fetch(webhook.url, { method: 'POST', ...webhook })).text();
  const ms = (await painted) - sent;
  await page.context().close();
  return ms;
}

async function compare(kind, browser, [shop, oldShop], quick) {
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
  const options = {
    database,
    keys: api.behind(pending.keys),
    allowedOrigins: [shop.url, oldShop.url],
  };
  const server = await startServer('pay', options);
  const origin = `http://127.0.0.1:${server.port}`;
  const streams = await holdStreams(server.port, others.map(idle.token));

  const contenders = [
    [shop, 'auto'],
    [shop, 'polling'],
    [oldShop, 'auto'],
  ];
  const results = await takeTurns(contenders, { rounds }, async ([site, transport], round) => {
    const [serial] = newSerials(1);
    await pending.store(database, [serial]);
    const webhook = pending.webhook(serial);
    api.confirm(webhook);
    const query = { endpoint: `${origin}/pay`, token: pending.token(serial), transport };
    const url = `${site.url}/?${new URLSearchParams(query)}`;
    // Payments are spread evenly between two polls, so that the median owes nothing to luck.
    const phase = transport === 'polling' ? (round * POLL_MS) / rounds : 0;
    return timePayment(browser, url, { ...webhook, url: origin + webhook.path }, SETTLE_MS + phase);
  });
  streams.release();
  await Promise.all([server.stop(), api.stop()]);
  await databases.stop();
  const [stream, polling, released] = results;
  return {
    label: STORE_NAMES[kind],
    stream,
    polling,
    released,
    ratio: median(polling) / median(stream),
  };
}

export async function measure({ quick, stores }) {
  const scripts = [ourScript(), readFileSync(`${buildRelease(RELEASE)}/dist/pay-elements.js`)];
  const shops = await Promise.all(scripts.map(startShop));
  const browser = await launchBrowser();
  const results = [];
  for (const kind of stores) results.push(await compare(kind, browser, shops, quick));
  await browser.close();
  shops.forEach((shop) => shop.stop());
  printTable(
    ['', 'Stream', 'Polling every 2 s', 'Ratio', `The script of ${RELEASE}`],
    results.map(({ label, stream, polling, ratio, released }) => [
      label,
      spread(stream),
      spread(polling),
      times(ratio),
      spread(released),
    ]),
  );
  return results.flatMap(({ label, ratio, stream, released }) => [
    atLeast(`Webhook to "paid": ${label}`, ratio, 20),
    atMost(`Webhook to "paid", to ${RELEASE}: ${label}`, median(stream) / median(released), 1.5),
  ]);
}
