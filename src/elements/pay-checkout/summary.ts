import type { TemplateResult } from 'lit';
import type { MerchantView, SessionView } from '../../protocol/view.js';
import { html } from '../base/html.js';
import type { Localizer } from '../base/localizer.js';
import { picture } from '../base/picture.js';
import { icon, ICONS, verbatim } from '../base/templates.js';
import { itemFacts, renderFacts } from '../screens/facts.js';
import { dueOf, renderAmount, renderFee } from '../screens/money.js';

/** A longer description may be cut short until the details are open. */
const SHORT_DESCRIPTION = 40;

const renderLogo = ({ name, logoUrl }: MerchantView): TemplateResult =>
  html`<span class="monogram" part="shop-logo" aria-hidden="true" data-initial=${[...name][0]}
    >${picture(logoUrl)}</span
  >`;

const purposeOf = (text: Localizer, { description, orderId }: SessionView): unknown =>
  description ? html`<bdi>${description}</bdi>` : orderId && verbatim(text.t('order', orderId));

/** The summary in one line, for a kiosk. */
export const renderSale = (text: Localizer, view: SessionView): TemplateResult =>
  html`<p class="sale" part="sale">${purposeOf(text, view)}</p>`;

/** Who is paid, for what and how much. */
export function renderSummary(
  text: Localizer,
  view: SessionView,
  details: { open: boolean; toggle(): void },
): TemplateResult {
  const { merchant, description = '', items } = view;
  const hasDetails = !!items?.length || description.length > SHORT_DESCRIPTION;
  return html`<div class="summary ${merchant ? '' : 'bare'}" part="summary">
    <div class="who">
      ${merchant && renderLogo(merchant)}
      <div class=${hasDetails && !details.open ? 'brief' : ''}>
        ${merchant && html`<p class="shop" part="shop">${verbatim(merchant.name)}</p>`}
        <p class="muted">${purposeOf(text, view)}</p>
      </div>
    </div>
    <div class="total">
      ${view.type === 'save' ? html`<p class="purpose">${text.t('saveOnly')}</p>` : renderAmount(text, dueOf(view))}
      ${
        hasDetails
          ? html`<button
              class="link"
              part="details-button"
              aria-expanded=${details.open}
              @click=${details.toggle}
            >
              <span>${text.t('details')}</span>${icon(ICONS.down)}
            </button>`
          : ''
      }
    </div>
    ${renderFee(text, dueOf(view))}
    ${details.open ? renderFacts('items', itemFacts(text, view)) : ''}
  </div>`;
}
