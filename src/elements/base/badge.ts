import { css, type TemplateResult } from 'lit';
import { methodTraits } from '../../protocol/methods.js';
import type { MethodKind, MethodView } from '../../protocol/view.js';
import { lookUp } from '../session/look-up.js';
import { html } from './html.js';
import { logoUrl, picture, pictureStyles } from './picture.js';
import { icon, ICONS } from './templates.js';

const WALLET = 'M18 8V4L4 8h16v12H4V8m12 6h.1';

const GLYPHS: Record<MethodKind, string> = {
  qr: 'M4 4h6v6H4zM14 4h6v6h-6zM4 14h6v6H4zM14 14h2v2h-2zM20 14v.1M14 20h.1M19 19h1v1h-1z',
  ewallet: WALLET,
  saved: WALLET,
  va: 'M4 9l8-5 8 5zM6 12v5m6-5v5m6-5v5M4 20h16',
  retail: 'M3 10l2-6h14l2 6zM5 10v10h14V10M10 20v-5h4v5',
  card: 'M3 6h18v13H3zM3 10h18M7 15h3',
  hosted: ICONS.leave,
};

/** The sign of the method's kind on its brand's colour. The name is left to the text beside it. */
function renderBadge(element: Element, { id, kind, brand = id }: MethodView): TemplateResult {
  const { name, badge } = methodTraits(brand);
  const glyph = icon(lookUp(GLYPHS, brand === 'card' ? brand : kind, ICONS.leave));
  const logo = picture(logoUrl(element, brand));
  if (!badge) return html`<span class="badge">${glyph}${logo}</span>`;
  const { color, ink = '#fff', text = name } = badge;
  const style = `background:${color};color:${ink};--_letters:${text.length}`;
  // The lettering is drawn by CSS, so that it is no part of the method's text.
  return html`<span class="badge" data-text=${text} .style=${style}>${glyph}${logo}</span>`;
}

/** The method's badge, in a slot that a merchant can fill with a licensed logo. */
export const logoSlot = (element: Element, method: MethodView): TemplateResult =>
  html`<slot name="logo-${method.id}" slot="logo-${method.id}"
    >${renderBadge(element, method)}</slot
  >`;

const badgeStyles = css`
  .badge {
    position: relative;
    display: flex;
    flex: none;
    align-items: center;
    justify-content: center;
    width: 3.75em;
    max-width: 100%;
    height: 1.75em;
    border-radius: calc(var(--_radius) * 0.55);
    background: var(--_surface);
    box-shadow: inset 0 0 0 1px #8c96a866;
    color: var(--_accent);
  }
  [data-text] .icon {
    display: var(--_glyph, block);
  }
  [data-text]::before {
    display: var(--_lettering, none);
    content: attr(data-text);
    font-size: min(0.8125em, 5em / var(--_letters));
    font-weight: 600;
    white-space: nowrap;
  }
  slot[name^='logo-']::slotted(*) {
    max-width: 3.75em;
    max-height: 1.75em;
  }
`;

export const logoStyles = [pictureStyles, badgeStyles];
