import { css } from 'lit';
import { messageStyles } from '../screens/message.styles.js';
import { themeStyles } from './themes.styles.js';

// Old tills set the limits: no flex gap, :is(), inset, aspect-ratio or logical shorthands.
// There is one bold weight, since each further one is a font to look up before the first paint.
// Large text on a narrow screen gets the room: gutters, icons and headings stop growing at a share
// of the screen's width, and a row wraps before a word breaks.
const common = css`
  :host {
    display: block;
  }
  :host([hidden]),
  [hidden] {
    display: none !important;
  }
  * {
    box-sizing: border-box;
    margin: 0;
  }
  .room {
    height: 100%;
    min-height: var(--_room, var(--_held));
    font-size: var(--pay-font-size, medium);
  }
  .root {
    /* Nothing that the page sets on the host is inherited. */
    all: initial;
    --_accent: var(--pay-accent, var(--_dark-accent, #1a56db));
    --_on-accent: var(--pay-on-accent, var(--_dark-on-accent, #fff));
    --_background: var(--pay-background, var(--_dark-background, #fff));
    --_surface: var(--pay-surface, var(--_dark-surface, #f3f5f9));
    --_text: var(--pay-text, var(--_dark-text, #131a27));
    --_muted: var(--pay-muted, var(--_dark-muted, #566174));
    --_border: var(--pay-border, var(--_dark-border, #dbe0e9));
    --_success: var(--pay-success, var(--_dark-success, #0b7a4b));
    --_danger: var(--pay-danger, var(--_dark-danger, #bf2418));
    --_radius: var(--pay-radius, 0.625em);
    position: relative;
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.75em;
    box-sizing: border-box;
    padding: 1.25em min(1.25em, 4.5vw);
    border: 1px solid var(--_border);
    border-radius: calc(var(--_radius) * 1.6);
    background: var(--_background);
    color: var(--_text);
    color-scheme: var(--_dark-scheme, light);
    font-family: var(--pay-font, system-ui, sans-serif);
    font-size: var(--pay-font-size, medium);
    line-height: 1.4;
    overflow-wrap: break-word;
    visibility: inherit;
    pointer-events: inherit;
  }
  .root[dir='ltr'] {
    direction: ltr;
  }
  .live {
    position: absolute;
    width: 1px;
    height: 1px;
    overflow: hidden;
    clip-path: inset(50%);
  }
  h2 {
    font-size: clamp(1em, 6vw, 1.125em);
    font-weight: 600;
  }
  button,
  input {
    font: inherit;
    color: inherit;
  }
  button {
    cursor: pointer;
    touch-action: manipulation;
  }
  :focus {
    outline: 2px solid var(--_accent);
    outline-offset: 2px;
  }
  :focus:not(:focus-visible) {
    outline: 0;
  }
  .step:focus {
    outline: 0;
  }
  .muted {
    color: var(--_muted);
    font-size: 0.875em;
  }
  .unseen {
    visibility: hidden;
  }
  .amount {
    max-width: 100%;
    min-height: 1.4em;
    overflow: hidden;
    font-size: clamp(1.25em, 12vw, 1.625em);
    font-weight: 600;
    white-space: nowrap;
  }
  .amount bdi {
    display: inline-block;
    transform-origin: left;
  }
  [dir='rtl'] .amount bdi {
    transform-origin: right;
  }
  .figure {
    white-space: nowrap;
  }
  .icon {
    flex: none;
    width: 1.25em;
    height: 1.25em;
    font-size: min(1em, 6vw);
    fill: none;
    stroke: currentColor;
    stroke-width: 2;
    stroke-linecap: round;
    stroke-linejoin: round;
  }
  .button {
    display: block;
    width: 100%;
    padding: 0.6875em min(0.75em, 3vw);
    border: 1px solid transparent;
    border-radius: var(--_radius);
    background: var(--_accent);
    color: var(--_on-accent);
    font-weight: 600;
    text-align: center;
    text-decoration: none;
  }
  .plain {
    border-color: var(--_border);
    background: none;
    color: var(--_accent);
  }
  @media (hover: hover) {
    .button:hover {
      box-shadow: 0 0 0 1px var(--_accent);
    }
  }
  .link {
    display: flex;
    align-items: center;
    margin: -0.5em 0;
    padding: 0.75em 0;
    border: 0;
    border-radius: var(--_radius);
    background: none;
    color: var(--_accent);
    font-size: 0.875em;
    font-weight: 600;
  }
  [aria-expanded='true'] > .icon,
  [open] > summary > .icon {
    transform: scaleY(-1);
  }
  .actions {
    display: flex;
    flex-wrap: wrap;
    justify-self: stretch;
    margin: -0.25em;
  }
  .actions .button {
    flex: 99 1 auto;
    width: auto;
    margin: 0.25em;
    font-size: 0.9375em;
  }
  .actions .square {
    display: flex;
    /* It stays square beside a button, and fills a line that it has to itself. */
    flex-grow: 1;
    align-items: center;
    justify-content: center;
  }
  [aria-disabled='true'] {
    opacity: 0.5;
    cursor: default;
  }
  .notice {
    text-align: start;
    display: grid;
    grid-template-columns: auto minmax(0, 1fr);
    gap: min(0.625em, 2.5vw);
    padding: 0.75em min(0.75em, 3vw);
    border-radius: var(--_radius);
    background: var(--_surface);
    font-size: 0.875em;
  }
  .offline {
    /* One line of it lies in the card's top padding, so that a blip on the line moves nothing. */
    position: sticky;
    top: 0;
    z-index: 2;
    margin-top: -1.667em;
    padding: 0.125em 0.5em;
    border-radius: 0 0 0.5em 0.5em;
    background: var(--_danger);
    color: var(--_background);
    font-size: 0.75em;
    font-weight: 600;
    text-align: center;
  }
  .offline + * {
    margin-top: -0.75em;
  }
  .test {
    /* In the card's top padding too. */
    position: absolute;
    top: 0;
    left: 50%;
    z-index: 1;
    padding: 0 0.875em 0.0625em;
    transform: translateX(-50%);
    border-radius: 0 0 0.5em 0.5em;
    background: #ffd666;
    color: #3d2c00;
    font-size: 0.6875em;
    font-weight: 600;
    white-space: nowrap;
  }
  .timer {
    justify-self: center;
    padding: 0.25em min(0.875em, 3vw);
    border-radius: var(--_radius);
    background: var(--_surface);
    font-size: 0.875em;
    font-variant-numeric: tabular-nums;
  }
  .timer b {
    display: inline-block;
    font-weight: 600;
  }
  .bad {
    color: var(--_danger);
  }
  .blank {
    background: var(--_surface);
    animation: pulse 0.8s infinite alternate;
  }
  @keyframes pulse {
    to {
      opacity: 0.4;
    }
  }
  @media print {
    :host {
      --pay-background: #fff;
      --pay-surface: #fff;
      --pay-text: #000;
      --pay-muted: #000;
    }
    .actions,
    .button,
    .link {
      display: none;
    }
  }
  @media (prefers-reduced-motion) {
    * {
      animation: none !important;
    }
  }
`;

export const baseStyles = [themeStyles, common, messageStyles];
