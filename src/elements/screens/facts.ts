import type { TemplateResult } from 'lit';
import { formatQuantity } from '../../locales/money.js';
import { itemTotal } from '../../protocol/money.js';
import type { SessionView } from '../../protocol/view.js';
import { html } from '../base/html.js';
import type { Localizer } from '../base/localizer.js';
import { verbatim } from '../base/templates.js';

/** One with no value is left out. */
export type Fact = [label: string | TemplateResult, value: string | undefined];

/** A reference or an order's id, which is read out and compared, and so is kept on one line. */
const ID = /^(?=.*\d)[\w-]{12,40}$/;

export function renderFacts(part: string, facts: Fact[]): TemplateResult | undefined {
  const rows = facts
    .filter(([, value]) => value)
    .map(
      ([label, value]) =>
        html`<div>
          <dt>${label}</dt>
          <dd class=${ID.test(value!) ? 'id' : ''} .style=${`--_letters:${value!.length}`}>
            ${verbatim(value)}
          </dd>
        </div>`,
    );
  return rows.length ? html`<dl class="facts" part=${part}>${rows}</dl>` : undefined;
}

/** Each of the order's items, with its line's total. */
export function itemFacts(text: Localizer, { items = [], currency }: SessionView): Fact[] {
  return items.map((item) => {
    const name = item.rounding ? text.t('rounding') : item.name;
    const count = item.quantity === 1 ? '' : `${formatQuantity(item.quantity, text.lang)}\xa0× `;
    return [
      html`<span translate="no">${count}</span><bdi>${name}</bdi>`,
      text.money({ amount: itemTotal(item, currency), currency }),
    ];
  });
}
