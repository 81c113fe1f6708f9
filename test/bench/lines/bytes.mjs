import { adyenFiles } from '../checkouts/adyen.mjs';
import { xenditFiles } from '../checkouts/xendit.mjs';
import { bundle, gzip, ourScript } from '../support/bundles.mjs';
import { atMost, number, printTable, times } from '../support/report.mjs';

export const title = 'gzipped script and styles up to a QR on screen';

const FLOOR = `
  export { LitElement, html, css } from 'lit';
  export { ContextConsumer, ContextProvider, createContext } from '@lit/context';
  export { create } from 'qrcode/lib/core/qrcode.js';`;

const size = (...files) => files.reduce((sum, file) => sum + gzip(file).length, 0);

export function measure() {
  const script = size(ourScript());
  const qris = size(bundle("import 'pay-elements/elements/pay-qris';"));
  const adyen = (names) => size(...Object.values(adyenFiles(names)));
  const rows = [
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
  return [
    atMost('Bytes by script tag', script, 30_000, number),
    atMost('Bytes of <pay-qris> alone', qris, 22_000, number),
  ];
}
