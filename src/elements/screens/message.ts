import type { TemplateResult } from 'lit';
import { html } from '../base/html.js';
import { EMBLEMS, icon, withNumbers } from '../base/templates.js';
import type { Scene } from './scene.js';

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
