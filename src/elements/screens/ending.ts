import type { TemplateResult } from 'lit';
import { html } from '../base/html.js';
import { button, notice, withNumbers } from '../base/templates.js';
import { isSuccess } from '../session/phase.js';
import { renderMessage } from './message.js';
import { renderReceipt } from './receipt.js';
import type { Scene } from './scene.js';
import { renderContactLink, renderReturnLink } from './ways-on.js';

/** What the buyer must take up with the shop, and the way to do that. */
export function renderCaution(scene: Scene): TemplateResult | undefined {
  const { caution } = scene.session.screen;
  if (!caution) return;
  return html`${notice(html`${withNumbers(caution(scene.text))}`)}
  ${renderContactLink(scene, 'plain')}`;
}

function renderWaysOn(scene: Scene): TemplateResult {
  const { phase, urgent, caution } = scene.session.screen;
  const needsShop = !caution && !isSuccess(phase);
  const contact = needsShop ? renderContactLink(scene, urgent ? '' : 'plain') : undefined;
  const back = renderReturnLink(scene, phase === 'paid' ? '' : 'plain');
  return html`${contact}${back}`;
}

/** Paying again takes two taps, and the second names the amount. */
function renderRepay(scene: Scene): TemplateResult {
  const { session, text } = scene;
  if (session.screen.may.repay === 'ask') {
    return html`${renderWaysOn(scene)}
    ${button(text.t('repay'), () => session.setRepay('asked'), 'plain')}`;
  }
  const agree = text.t('repayAgree', text.money(session.view!));
  return html`${button(agree, () => session.setRepay('agreed'), 'plain')}
  ${button(text.t('goBack'), () => session.setRepay(undefined))}`;
}

/** A message that is the whole screen, with what the buyer can do from there. */
export function renderEnding(scene: Scene): TemplateResult {
  const below = scene.session.screen.may.repay
    ? renderRepay(scene)
    : renderReceipt(scene, html`${renderCaution(scene)}${renderWaysOn(scene)}`);
  return renderMessage(scene, below);
}
