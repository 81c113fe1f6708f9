import type { Order } from '../shop.js';
import type { Words } from '../words/en.js';
import type { Language } from '../words/languages.js';
import { html, type Html } from './html.js';
import { document, layout, payElementsScripts, script, type Audience } from './layout.js';
import { controlPanel } from './panel.js';

const DIGITS = ['1', '2', '3', '4', '5', '6', '7', '8', '9', '000', '0'];

const head = (language: Language): Html =>
  html`<link rel="stylesheet" href="/kiosk.css" />${payElementsScripts(language)}`;

const codeChoice = (words: Words['till']): Html =>
  html`<fieldset>
    <legend>${words.code}</legend>
    <label><input type="radio" name="code" value="provider" checked /> Midtrans</label>
    <label><input type="radio" name="code" value="printed" /> ${words.staticQris}</label>
  </fieldset>`;

export interface Counter {
  endpoint: string;
  displayUrl: string;
  staffToken: string;
  /** The latest, for the sandbox's panel and the dialog. */
  sale?: Order;
}

export function cashierPage(counter: Counter, audience: Audience): string {
  const { endpoint, displayUrl, staffToken, sale } = counter;
  const { language, simulated } = audience;
  const words = language.words.till;
  return layout(audience, {
    title: words.title,
    path: '/kiosk',
    head: html`${head(language)}
      <script src="/pay-elements.payments.js" defer></script>
      ${script('cashier')}`,
    main: html`<h1>${words.title}</h1>
      <div class="counter">
        <section aria-labelledby="cashier-title">
          <h2 id="cashier-title">${words.cashier}</h2>
          <form
            class="till"
            id="till"
            data-no-amount="${words.noAmount}"
            data-bad-amount="${words.badAmount}"
            data-endpoint="${endpoint}"
            data-order="${sale?.id}"
            data-token="${sale?.token}"
          >
            <label class="sum" dir="ltr">
              <span aria-hidden="true">Rp</span>
              <input
                id="amount"
                aria-label="${words.amount}"
                placeholder="0"
                inputmode="none"
                autocomplete="off"
              />
            </label>
            <div class="keys" dir="ltr">
              ${DIGITS.map((digits) => html`<button type="button" value="${digits}">${digits}</button>`)}
              <button type="button" value="" aria-label="${words.deleteDigit}">←</button>
            </div>
            ${simulated && codeChoice(words)}
            <button class="button">${words.charge}</button>
            <button class="button plain" id="charge-here" type="button">${words.showHere}</button>
            <button class="button plain" id="clear" type="button">${words.clear}</button>
            <div id="dialog-controls">
              <p id="till-problem" role="alert"></p>
              <button class="button" type="button" id="confirm-here" hidden>
                ${words.confirm}
              </button>
              ${simulated && html`<button class="button plain" type="button" data-control="pay" lang="en">Pay in the sandbox</button>`}
            </div>
          </form>
        </section>
        <section aria-labelledby="display-title">
          <h2 id="display-title">${words.display}</h2>
          <iframe
            src="${displayUrl}"
            title="${words.display}"
            allow="autoplay; screen-wake-lock"
          ></iframe>
          <p><a href="${displayUrl}" target="_blank">${words.openDisplay}</a></p>
          <pay-payments endpoint="${endpoint}" token="${staffToken}" theme="auto"></pay-payments>
        </section>
      </div>`,
    panel: controlPanel(sale?.id),
  });
}

export const displayPage = (language: Language, endpoint: string): string =>
  document(
    language,
    language.words.till.display,
    html`${head(language)}${script('display')}`,
    html`<main aria-label="${language.words.till.display}">
      <pay-checkout kiosk chime theme="auto" endpoint="${endpoint}">
        <div slot="idle" class="welcome">
          <img src="/mark.svg" alt="" width="96" height="96" />
          <h1>Toko Sandbox</h1>
          <p>${language.words.till.welcome}</p>
        </div>
      </pay-checkout>
    </main>`,
  );
