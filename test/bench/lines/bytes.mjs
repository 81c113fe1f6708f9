import { adyenFiles } from '../checkouts/adyen.mjs';
import { SHOP } from '../checkouts/hosts.mjs';
import { ourCheckout } from '../checkouts/ours.mjs';
import { staticCheckout } from '../checkouts/static.mjs';
import { xenditFiles } from '../checkouts/xendit.mjs';
import { checkoutPage } from '../support/browser.mjs';
import { bundle, gzip, ourScript } from '../support/bundles.mjs';
import { atMost, number, printTable, times } from '../support/report.mjs';

export const title = 'gzipped bytes up to a QR on screen';

const FLOOR = `
  export { LitElement, html, css } from 'lit';
  export { ContextConsumer, ContextProvider, createContext } from '@lit/context';
  export { create } from 'qrcode/lib/core/qrcode.js';`;

const size = (...files) => files.reduce((sum, file) => sum + gzip(file).length, 0);

/** Whole pages, since these need nothing else to show their QR. */
async function pageSizes() {
  const ours = await ourCheckout(`https://${SHOP}`);
  const pages = [await ours.embedded(), (await staticCheckout(ours.payload)).setUps[0].page()];
  await ours.stop();
  return pages.map((page) => size(checkoutPage(page)));
}

export async function measure() {
  const [embedded, staticPage] = await pageSizes();
  const script = size(ourScript());
  const qris = size(bundle("import 'pay-elements/elements/pay-qris';"));
  const adyen = (names) => size(...Object.values(adyenFiles(names)));
  const rows = [
    ['A page with pay.embed', embedded, embedded],
    ['A static page with the same QR', staticPage, embedded],
    ['pay-elements.js, every element', script, script],
    ['Adyen, Drop-in with PromptPay', adyen('Dropin, PromptPay, Redirect'), script],
    ['Adyen, PromptPay alone', adyen('PromptPay'), script],
    ['Xendit', size(...Object.values(xenditFiles())), script],
    ['<pay-qris> through a bundler', qris, qris],
    ["Lit, its context and qrcode's core", size(bundle(FLOOR)), qris],
  ];
  printTable(
    ['', 'Bytes', 'To ours'],
    rows.map(([name, bytes, ours]) => [name, number(bytes), times(bytes / ours)]),
  );
  return [atMost('Bytes before an embedded QR', embedded, 5000, number)];
}
