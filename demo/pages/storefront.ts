import type { SavedMethod } from 'pay-elements/server';
import { MAX_QUANTITY, lineOf, PRODUCTS, totalOf, type Currency, type Line } from '../catalog.js';
import { formatPrice } from '../money.js';
import type { Offer, Scenario } from '../scenarios/scenario.js';
import type { Words } from '../words/en.js';
import { html, type Html } from './html.js';
import { brand, layout, script, type Audience } from './layout.js';
import { aboutPanel } from './panel.js';

interface Storefront {
  scenario: Scenario;
  saved?: SavedMethod[];
  /** A basket that could not be ordered comes back as it was, with the reason. */
  basket?: Line[];
  refusal?: string;
}

export const picture = (id = 'wallet'): Html =>
  html`<img src="/products/${id}.svg" alt="" width="320" height="220" />`;

/** It takes the focus, which brings it into view and has it read out. */
const refusalNote = (refusal?: string): Html | undefined =>
  refusal ? html`<p id="refusal" role="alert" tabindex="-1" autofocus>${refusal}</p>` : undefined;

function productCard({ id, price, quantity }: Line, currency: Currency, words: Words): Html {
  const { name, note } = words.products[id];
  return html`<li class="card">
    ${picture(id)}
    <h2>${name}</h2>
    <p class="note">${note}</p>
    <div class="buy">
      <b>${formatPrice(price, currency)}</b>
      <div class="stepper">
        <button type="button" value="-1" aria-label="${words.oneLess}: ${name}">−</button>
        <input
          type="number"
          name="${id}"
          aria-label="${words.quantity}: ${name}"
          value="${quantity}"
          min="0"
          max="${MAX_QUANTITY}"
          data-price="${price}"
        />
        <button type="button" value="1" aria-label="${words.oneMore}: ${name}">+</button>
      </div>
    </div>
  </li>`;
}

function catalogue({ scenario: { currency }, basket, refusal }: Storefront, words: Words): Html {
  const lines = PRODUCTS.map(({ id, suggested }) => {
    const quantity = basket ? basket.find((line) => line.id === id)?.quantity : suggested && 1;
    return lineOf(id, currency, quantity || 0);
  });
  const count = lines.reduce((sum, { quantity }) => sum + quantity, 0);
  return html`<h1>${words.headline}</h1>
    <form method="post" id="basket" data-currency="${currency}">
      <ul class="cards">
        ${lines.map((line) => productCard(line, currency, words))}
      </ul>
      <div class="basket">
        ${refusalNote(refusal)}
        <output
          ><span class="note">${words.items}: <span id="count">${count}</span></span>
          <b id="total">${formatPrice(totalOf(lines), currency)}</b></output
        >
        <button class="button" id="check-out">${words.checkOut}</button>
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
  return html`<section class="saved" lang="en" dir="ltr" aria-labelledby="saved-title">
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

export function storefrontPage(storefront: Storefront, audience: Audience): string {
  const { scenario, saved, refusal } = storefront;
  const { name, path, offers, currency } = scenario;
  const { words } = audience.language;
  const goods = offers
    ? html`<div lang="en" dir="ltr">
          <h1>${name}</h1>
          <p class="lead">${scenario.about}</p>
          <form method="post">
            <ul class="cards offers">
              ${offers.map((offer, index) => offerCard(offer, index, currency))}
            </ul>
          </form>
        </div>
        ${refusalNote(refusal)}`
    : catalogue(storefront, words);
  return layout(audience, {
    title: path === '/' ? words.shop : name,
    path,
    main: html`${brand}${goods}${saved && savedMethods(path, saved)}`,
    panel: aboutPanel(scenario),
  });
}
