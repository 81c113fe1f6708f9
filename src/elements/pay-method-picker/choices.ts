import type { TemplateResult } from 'lit';
import type { MethodView } from '../../protocol/view.js';
import { logoSlot } from '../base/badge.js';
import { html } from '../base/html.js';
import { icon, ICONS, verbatim, withNumbers } from '../base/templates.js';
import type { Scene } from '../screens/scene.js';
import type { Choice, Group } from './groups.js';

/** Badges on a folded group's row. */
const PREVIEWED = 4;

export const renderLogo = ({ element }: Scene, method: MethodView): TemplateResult =>
  html`<span class="logo" part="logo" aria-hidden="true">${logoSlot(element, method)}</span>`;

/** A brand keeps its spelling under a page translator, and "Credit or debit card" need not. */
export function renderName({ text }: Scene, method: MethodView): TemplateResult {
  const name = text.methodName(method);
  if (method.links) return html`<bdi>${text.t('linkMethod', name)}</bdi>`;
  return method.id === 'card' ? html`<bdi>${name}</bdi>` : verbatim(name);
}

/** The limit that rules the method out, or the apps that can pay it. */
function detailOf({ text, session }: Scene, { id, min, max }: Choice): string | undefined {
  const { currency } = session.view!;
  if (min) return text.t('minAmount', text.money({ amount: min, currency }));
  if (max) return text.t('maxAmount', text.money({ amount: max, currency }));
  return id === 'qris' ? text.t('qrisApps') : undefined;
}

export function renderChoice(
  scene: Scene,
  choice: Choice,
  { checked, tabStop, pick }: { checked: boolean; tabStop: boolean; pick(): unknown },
): TemplateResult {
  const detail = detailOf(scene, choice);
  const key = encodeURIComponent(choice.id);
  return html`<button
    class="method"
    part="method"
    role="radio"
    value=${choice.id}
    aria-checked=${checked}
    aria-disabled=${!!choice.ruledOut}
    aria-labelledby="name-${key}"
    aria-describedby="detail-${key}"
    tabindex=${tabStop ? 0 : -1}
    @click=${() => (choice.ruledOut ? scene.session.say(detail) : pick())}
  >
    ${renderLogo(scene, choice)}
    <span class="name">
      <span id="name-${key}">${renderName(scene, choice)}</span>
      <small id="detail-${key}">${detail && withNumbers(detail)}</small>
    </span>
  </button>`;
}

/** A folded group's row: its name and its first badges. */
export function renderFold(
  scene: Scene,
  { name, members }: Group,
  { open, toggle }: { open: boolean; toggle(): void },
): TemplateResult {
  const shown = open
    ? []
    : members.slice(0, members.length > PREVIEWED ? PREVIEWED - 1 : PREVIEWED);
  const more = open ? 0 : members.length - shown.length;
  return html`<button class="fold" part="fold" aria-expanded=${open} @click=${toggle}>
    <span class="title"
      ><span class="name" id=${name}>${scene.text.t(`group_${name}`)}</span>
      <span class="preview ${members.length > 2 ? '' : 'few'}" aria-hidden="true">
        ${shown.map((method) => renderLogo(scene, method))}
        ${more ? html`<small dir="ltr" translate="no">${`+${more}`}</small>` : ''}
      </span></span
    >
    ${icon(ICONS.down)}
  </button>`;
}
