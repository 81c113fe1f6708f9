import type { Session, SessionView } from 'pay-elements/server';
import type { ProductId } from '../catalog.js';
import { formatPrice } from '../money.js';
import type { Scenario } from '../scenarios/scenario.js';
import type { Order } from '../shop.js';
import type { Words } from '../words/en.js';
import { html, Html } from './html.js';
import { brand, layout, payElementsScripts, script, type Audience } from './layout.js';
import { controlPanel, dock } from './panel.js';
import { picture } from './storefront.js';

interface Purchase {
  scenario: Scenario;
  order: Order;
  session: Session;
  view: SessionView;
  /** From `pay.embed`, for a page with no front end of its own. */
  embedded?: string;
}

function checkout({
  scenario: { frontend },
  order: { shop, token },
  view,
  embedded,
}: Purchase): Html {
  // With the view in the page, the first paint needs no request.
  const session = html`endpoint="${shop.endpoint}" token="${token}" view="${JSON.stringify(view)}"`;
  switch (frontend) {
    case 'react':
    case 'vue':
      return html`<div id="app" data-token="${token}"></div>
        ${script(frontend)}`;
    case 'script-tag':
      return html`<pay-session theme="auto" ${session}>
        <pay-status></pay-status>
        <pay-method-picker></pay-method-picker>
        <pay-qris></pay-qris>
        <pay-va></pay-va>
        <pay-redirect></pay-redirect>
      </pay-session>`;
    case 'safe-acceptance':
      return html`<pay-checkout theme="auto" ${session}>
          <label slot="card-fields" class="card-fields" lang="en" dir="ltr">
            Test card (stand-in for Xendit’s tokeniser)
            <select id="test-card">
              <option value="sandbox-card-token">Visa •••• 1091 (gives a token)</option>
              <option value="">Visa •••• 0000 (is not valid)</option>
            </select>
          </label>
        </pay-checkout>
        ${script(frontend)}`;
    default:
      return new Html(embedded!);
  }
}

function receipt({ items, amount, currency }: Session, words: Words): Html {
  if (!items) return html`<p class="note">${words.nothingCharged}</p>`;
  return html`<ul class="lines">
      ${items.map(
        ({ id, price, quantity }) =>
          html`<li>
            ${picture(id)}
            <p>
              ${words.products[id as ProductId].name}<span class="note"
                >${words.quantity} ${quantity}</span
              >
            </p>
            <p>${formatPrice(Number(price) * quantity, currency)}</p>
          </li>`,
      )}
    </ul>
    <p class="total">${words.total} <b>${formatPrice(amount, currency)}</b></p>`;
}

const linkSender = ({ url }: Order, words: Words): Html =>
  html`<details class="link">
    <summary class="button plain">${words.sendLink}</summary>
    <p class="note">${words.aboutLink}</p>
    <input id="link" readonly dir="ltr" aria-label="${words.paymentLink}" value="${url}" />
    <button class="button" id="copy-link" data-done="${words.copied}">${words.copyLink}</button>
    <a class="button plain" href="${url}" target="_blank">${words.openLink}</a>
  </details>`;

export function orderPage(purchase: Purchase, audience: Audience): string {
  const { scenario, order, session, embedded } = purchase;
  const { language, simulated } = audience;
  const { words } = language;
  const isOpen = session.status === 'open';
  const bringsItsScripts = embedded || scenario.frontend === 'react' || scenario.frontend === 'vue';
  return layout(audience, {
    title: words.order(order.id),
    path: scenario.path,
    compact: true,
    head: bringsItsScripts ? undefined : payElementsScripts(language),
    main: html`<div class="order">
      ${brand}
      <div class="receipt">
        <h1>${words.yourOrder}</h1>
        ${receipt(session, words)}
        <div id="while-open" data-session="${session.id}" ${!isOpen && html`hidden`}>
          ${!scenario.offers && html`<a class="button plain" href="${scenario.path}">${words.changeBasket}</a>`}
          ${linkSender(order, words)}
        </div>
        <a id="storefront" href="${scenario.path}" ${isOpen && !scenario.offers && html`hidden`}
          >${words.keepShopping}</a
        >
      </div>
      <div id="checkout">${checkout(purchase)}</div>
      ${simulated && dock} ${script('order')}
    </div>`,
    panel: controlPanel(order.id),
  });
}
