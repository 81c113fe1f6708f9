import type { TemplateResult } from 'lit';
import { html } from '../base/html.js';
import type { Localizer } from '../base/localizer.js';
import { EMBLEMS, icon, verbatim, withNumbers } from '../base/templates.js';
import type { Scene } from './scene.js';

export interface Money {
  amount: string;
  currency: string;
}

/** The screen's message, as a whole screen. */
export function renderMessage({ session, text }: Scene, below?: unknown): TemplateResult {
  const { tone, heading, hint } = session.screen;
  return html`<div class="message" part="message">
    <div class="emblem ${tone}" part="icon">${icon(EMBLEMS[tone])}</div>
    <h2 class="step" part="heading" tabindex="-1">${withNumbers(heading(text))}</h2>
    <p class="muted" part="hint">${withNumbers(hint(text))}</p>
    ${below}
  </div>`;
}

export const renderAmount = (text: Localizer, money?: Money): TemplateResult =>
  html`<p class="amount" part="amount">${verbatim(money && text.money(money))}</p>`;
