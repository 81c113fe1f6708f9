import assert from 'node:assert/strict';
import jsQR from 'jsqr';
import { PNG } from 'pngjs';
import { adyenCheckout } from '../checkouts/adyen.mjs';
import { SHOP, startHosts } from '../checkouts/hosts.mjs';
import { ourCheckout } from '../checkouts/ours.mjs';
import { staticCheckout } from '../checkouts/static.mjs';
import { xenditCheckout } from '../checkouts/xendit.mjs';
import { launchBrowser, newPhonePage, watchForPaint } from '../support/browser.mjs';
import { untilQuiet } from '../support/machine.mjs';
import {
  atLeast,
  atMost,
  median,
  number,
  printTable,
  spread,
  takeTurns,
} from '../support/report.mjs';
import { startSlowLink } from '../support/slow-link.mjs';

export const title = 'ms from navigation to a painted QR; 1.6 Mbit/s, 150 ms, CPU slowed 4×';

/** Runs in the page. */
function addUpShifts() {
  const observer = new PerformanceObserver(() => undefined);
  observer.observe({ type: 'layout-shift', buffered: true });
  return observer.takeRecords().reduce((sum, { value }) => sum + value, 0);
}

async function load(browser, link, { address, path, name }) {
  const url = await address();
  const page = await newPhonePage(browser);
  // The page reports by itself: asking it anything would take time from its slowed thread.
  const report = 'painted.finally(() => console.debug("painted"))';
  await page.addInitScript(`(${watchForPaint})(${JSON.stringify(path)}); ${report}`);
  // A new window keeps two cores busy for about a second, which a buyer's navigation never meets.
  await untilQuiet();
  const devTools = await page.context().newCDPSession(page);
  await devTools.send('Emulation.setCPUThrottlingRate', { rate: 4 });
  const receivedBefore = link.received();
  await Promise.all([
    page.waitForEvent('console', (message) => message.text() === 'painted'),
    page.goto(url, { waitUntil: 'commit' }),
  ]);
  const bytes = link.received() - receivedBefore;
  const ms = await page.evaluate(() => globalThis.painted);

  await devTools.send('Emulation.setCPUThrottlingRate', { rate: 1 });
  // An embedded checkout's script is still on its way.
  await page.waitForLoadState();
  // Long enough for a stream's first view, which might yet move something.
  await page.waitForTimeout(800);
  const shift = await page.evaluate(addUpShifts);
  const { data, width, height } = PNG.sync.read(await page.screenshot());
  const scanned = jsQR(new Uint8ClampedArray(data), width, height)?.data;
  assert.match(scanned ?? '', /^000201/, `${name} shows no QR that scans.`);
  await page.context().close();
  return { ms, bytes, shift };
}

export async function measure({ quick }) {
  const ours = await ourCheckout(`https://${SHOP}`);
  const peers = [await adyenCheckout(ours.payload), xenditCheckout(ours.payload)];
  const checkouts = [ours, await staticCheckout(ours.payload), ...peers];
  const setUps = checkouts.flatMap((checkout) => checkout.setUps);
  const pages = setUps.map(({ page }) => page);
  const hosts = await startHosts(checkouts, pages);
  const link = await startSlowLink(hosts.port);
  const browser = await launchBrowser(hosts.names, link.port);
  console.log(`  Chromium ${browser.version()}`);

  const visits = setUps.map((each, at) => ({
    address: () => `https://${SHOP}/${at}`,
    ...each,
  }));
  // The browser's own first page is slow, whoever's it is.
  await load(browser, link, visits[0]);
  const turns = { rounds: quick ? 1 : 11, warmUps: 0 };
  const results = await takeTurns(visits, turns, (visit) => load(browser, link, visit));
  await browser.close();
  await Promise.all([ours.stop(), link.stop(), hosts.stop()]);

  const readings = (at, kind) => results[at].map((result) => result[kind]);
  const rows = setUps.map(({ name, lead }, at) => ({
    name,
    lead,
    ms: readings(at, 'ms'),
    bytes: median(readings(at, 'bytes')),
    shift: Math.max(...readings(at, 'shift')),
  }));
  printTable(
    ['', 'ms', 'Bytes received', 'Layout shift'],
    rows.map(({ name, ms, bytes, shift }) => [name, spread(ms), number(bytes), number(shift, 3)]),
  );
  const own = rows.slice(0, ours.setUps.length);
  const [floor, ...peerRows] = rows.slice(own.length);
  const fastestPeer = Math.min(...peerRows.map(({ ms }) => median(ms)));
  return [
    ...own
      .filter(({ lead }) => lead)
      .map(({ name, ms, lead }) => atLeast(`First QR: ${name}`, fastestPeer / median(ms), lead)),
    atMost(
      "First QR: embedded, to the static page's time",
      median(own[0].ms) / median(floor.ms),
      1.2,
    ),
    atMost(
      "First QR: link, to the embedded page's time",
      median(own[1].ms) / median(own[0].ms),
      1.1,
    ),
    atMost('Layout shift', Math.max(...own.map(({ shift }) => shift)), 0, String),
  ];
}
