import type { SavedMethod } from 'pay-elements/server';
import { MAX_QUANTITY, PRODUCTS, type Currency, type Product } from '../catalog.js';
import { formatPrice } from '../money.js';
import type { Offer, Scenario } from '../scenarios/scenario.js';
import { html, type Html } from './html.js';
import { brand, layout, script } from './layout.js';
import { aboutPanel } from './panel.js';

export const picture = (id = 'wallet'): Html =>
  html`<img src="/products/${id}.svg" alt="" width="320" height="220" />`;

function productCard({ id, name, note, prices, suggested }: Product, currency: Currency): Html {
  return html`<li class="card">
    ${picture(id)}
    <h2>${name}</h2>
    <p class="note">${note}</p>
    <div class="buy">
      <b>${formatPrice(prices[currency], currency)}</b>
      <div class="stepper">
        <button type="button" value="-1" aria-label="One less: ${name}">−</button>
        <input
          type="number"
          name="${id}"
          aria-label="Quantity: ${name}"
          value="${suggested ? 1 : 0}"
          min="0"
          max="${MAX_QUANTITY}"
          data-price="${prices[currency]}"
        />
        <button type="button" value="1" aria-label="One more: ${name}">+</button>
      </div>
    </div>
  </li>`;
}

function catalogue({ currency }: Scenario): Html {
  const suggested = PRODUCTS.filter((product) => product.suggested);
  const total = suggested.reduce((sum, { prices }) => sum + prices[currency], 0);
  return html`<h1>Good coffee, from the islands to your door.</h1>
    <form method="post" id="basket" data-currency="${currency}">
      <ul class="cards">
        ${PRODUCTS.map((product) => productCard(product, currency))}
      </ul>
      <div class="basket">
        <output
          ><span id="count">${suggested.length} items</span>
          <b id="total">${formatPrice(total, currency)}</b></output
        >
        <button class="button" id="check-out">Check out</button>
      </div>
    </form>
    ${script('basket')}`;
}

function offerCard({ title, note, line }: Offer, index: number, currency: Currency): Html {
  return html`<li class="card">
    ${picture(line?.id)}
    <h2>${title}</h2>
    <p class="note">${note}</p>
    <div class="buy">
      <b>${line && formatPrice(line.price, currency)}</b>
      <button class="button" name="offer" value="${index}" aria-label="Try it: ${title}">
        Try it
      </button>
    </div>
  </li>`;
}

function savedMethods(path: string, saved: SavedMethod[]): Html {
  return html`<section class="saved" aria-labelledby="saved-title">
    <h2 id="saved-title">Saved for this browser</h2>
    <p class="note">
      ${saved.length ? 'The merchant can charge these with no buyer present.' : 'Nothing yet.'}
    </p>
    ${saved.map(
      ({ id, label, method }) =>
        html`<form method="post">
          <b>${label ?? method}</b>
          <button class="button plain" formaction="${path}/${id}/charge">Charge a renewal</button>
          <button class="button plain" formaction="${path}/${id}/remove">Remove</button>
        </form>`,
    )}
  </section>`;
}

export function storefrontPage(
  scenario: Scenario,
  simulated: boolean,
  saved?: SavedMethod[],
): string {
  const { name, path, offers, currency } = scenario;
  const goods = offers
    ? html`<h1>${name}</h1>
        <p class="lead">${scenario.about}</p>
        <form method="post">
          <ul class="cards offers">
            ${offers.map((offer, index) => offerCard(offer, index, currency))}
          </ul>
        </form>`
    : catalogue(scenario);
  return layout({
    title: name,
    path,
    simulated,
    main: html`${brand}${goods}${saved && savedMethods(path, saved)}`,
    panel: aboutPanel(scenario),
  });
}
