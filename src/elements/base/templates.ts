import type { TemplateResult } from 'lit';
import type { Tone } from '../session/message.js';
import { html } from './html.js';

export const ICONS = {
  check: 'M5 12.5l4.5 4.5L19 7.5',
  clock: 'M12 7v5l3 2M12 3a9 9 0 100 18 9 9 0 000-18',
  alert: 'M12 8v5m0 3v.1M12 3a9 9 0 100 18 9 9 0 000-18',
  spinner: 'M12 3a9 9 0 109 9',
  back: 'M9 5l-5 5 5 5M4 10h11a5 5 0 010 10h-3',
  down: 'M6 9l6 6 6-6',
  leave: 'M10 5H5v14h14v-5M14 4h6v6m0-6l-9 9',
  printer: 'M7 9V4h10v5M7 17H4V9h16v8h-3M7 14h10v6H7z',
};

export const EMBLEMS: Record<Tone, string> = {
  good: ICONS.check,
  busy: ICONS.spinner,
  bad: ICONS.alert,
  notable: ICONS.alert,
  timed: ICONS.clock,
  returned: ICONS.back,
};

export const icon = (path: string): TemplateResult =>
  html`<svg class="icon" viewBox="0 0 24 24" aria-hidden="true"><path d=${path} /></svg>`;

export const notice = (text?: string | TemplateResult, tone = ''): TemplateResult | undefined =>
  text
    ? html`<p class="notice ${tone}" part="notice">${icon(ICONS.alert)}<span>${text}</span></p>`
    : undefined;

export const spinner = (label: string): TemplateResult =>
  html`<div class="message" part="message" aria-busy="true">
    <div class="emblem busy" part="icon">${icon(ICONS.spinner)}</div>
    <p class="muted">${label}</p>
  </div>`;

/** A value that a page translator must leave alone. */
export const verbatim = (value?: string): TemplateResult =>
  html`<bdi translate="no">${value}</bdi>`;

/** A sentence in which a page translator leaves the numbers and amounts alone. */
export const withNumbers = (sentence: string): TemplateResult[] =>
  sentence
    .split(/((?:Rp\s?)?\d[\d.,]*\d)/)
    .map((piece, index) =>
      index % 2 ? html`<span class="figure" translate="no">${piece}</span>` : html`${piece}`,
    );

export const button = (label: string, onPress?: () => unknown, look = ''): TemplateResult =>
  html`<button
    class="button ${look}"
    part="button"
    aria-disabled=${!onPress}
    @click=${() => onPress?.()}
  >
    ${withNumbers(label)}
  </button>`;

/** The address if it is a web page's, which rules out `javascript:`, `data:` and their like. */
export const webUrl = (url?: string): string | undefined =>
  /^\s*https?:\/\//i.test(url!) ? url!.trim() : undefined;
