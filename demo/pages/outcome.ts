import type { SessionView } from 'pay-elements/server';
import { formatPrice } from '../money.js';
import type { Words } from '../words/en.js';
import { html, type Html } from './html.js';
import { brand, layout, script, type Audience } from './layout.js';

function remarksOn(view: SessionView, words: Words): string[] {
  const { status, type, refundedAmount = 0, currency, strayPayments = [] } = view;
  const remarks = strayPayments.map((stray) =>
    words.strayPayment(formatPrice(stray.amount, stray.currency)),
  );
  if (status === 'paid' && Number(refundedAmount) > 0) {
    remarks.push(words.partlyRefunded(formatPrice(refundedAmount, currency)));
  }
  const isAwaited = status === 'open' && type !== 'save' && strayPayments.length === 0;
  if (view.checking || isAwaited) remarks.push(words.ifPaid);
  return [...remarks, words.seeOtherScreen];
}

function headingOf({ status, type, strayPayments }: SessionView, words: Words): string {
  if (status !== 'open') return words.outcomes[status];
  if (strayPayments?.length) return words.notPaid;
  return type === 'save' ? words.notSavedYet : words.outcomes.open;
}

function waysOn({ merchant, strayPayments }: SessionView, words: Words): Html[] {
  const links = [{ href: '/', label: words.backToShop }];
  if (merchant?.contactUrl) links.push({ href: merchant.contactUrl, label: words.contactShop });
  // Money that paid nothing needs the shop first.
  if (strayPayments?.length) links.reverse();
  return links.map(
    ({ href, label }, index) =>
      html`<a class="button ${index > 0 && 'plain'}" href="${href}">${label}</a>`,
  );
}

/**
 * An order's page in another browser than the one that placed it, such as the phone that scanned a
 * desktop's code. It has no token and no view, since those show and charge the customer's saved methods.
 */
export function outcomePage(view: SessionView, audience: Audience): string {
  const { words } = audience.language;
  const title = words.order(view.orderId);
  return layout(audience, {
    title,
    head: script('outcome'),
    main: html`<div class="outcome">
      ${brand}
      <p class="note">${title}</p>
      <div id="outcome">
        <h1>${headingOf(view, words)}</h1>
        ${remarksOn(view, words).map((remark) => html`<p>${remark}</p>`)}
      </div>
      ${waysOn(view, words)}
    </div>`,
  });
}
