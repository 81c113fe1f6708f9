import type { TemplateResult } from 'lit';
import type { StaffPayment } from '../../protocol/staff.js';
import { html } from '../base/html.js';
import { icon, ICONS } from '../base/templates.js';
import type { Scene } from './scene.js';
import type { Voice } from './voice.js';
import { statusOf } from './wording.js';

// What both screens show.

export const joined = (...parts: (string | undefined)[]): string =>
  parts.filter(Boolean).join('\xa0· ');

export function renderStatus(voice: Voice, payment: StaffPayment): TemplateResult {
  const { label, tone } = statusOf(voice, payment);
  return html`<span class="pill ${tone}" part="status">${label}</span>`;
}

/** It takes the focus, so that it is both seen and read out. */
export const renderOutcome = ({ outcome }: Scene): TemplateResult | undefined =>
  outcome &&
  html`<p
    id="outcome"
    class="notice ${outcome.isBad ? 'alarming' : 'well'}"
    part="notice"
    tabindex="-1"
  >
    ${icon(outcome.isBad ? ICONS.alert : ICONS.check)}<span>${outcome.text}</span>
  </p>`;
