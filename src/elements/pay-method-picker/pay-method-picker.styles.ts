import { css } from 'lit';

export const pickerStyles = css`
  [role='radiogroup'],
  form {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.625em;
  }
  .group {
    display: flex;
    flex-wrap: wrap;
    margin: -0.1875em;
  }
  .group > * {
    margin: 0.1875em;
  }
  .group > p {
    width: 100%;
    margin-bottom: 0.0625em;
    font-size: 0.8125em;
  }
  .method,
  .fold,
  .title,
  .current {
    /* Not a grid, which a button cannot be before Chromium 83. */
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    text-align: start;
  }
  .method,
  .fold,
  [type='tel'],
  .ghost {
    min-height: 3.125em;
    padding: 0.5em min(0.625em, 3vw);
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
    background: none;
  }
  .method,
  .fold {
    flex: 1 1 100%;
    max-width: 100%;
  }
  .title,
  .name {
    flex: 1;
    max-width: 100%;
  }
  .name {
    font-size: 0.9375em;
    font-weight: 600;
    line-height: 1.25;
  }
  .name small {
    font-size: 0.8em;
    font-weight: 400;
  }
  .logo {
    display: flex;
    flex: none;
    align-items: center;
    justify-content: center;
    width: 3.75em;
    height: 1.75em;
    margin-inline-end: 0.7em;
    font-size: min(1em, 5vw);
  }
  .tiles .method .logo {
    margin: 0;
  }
  .tiles .method {
    flex: 1 1 calc(100% / var(--_columns) - 0.5em);
    flex-flow: column;
    padding: 0.5em 0.125em 0.375em;
    text-align: center;
  }
  .tiles .method .name {
    margin: 0.3125em 0 0;
    font-size: 0.75em;
  }
  .tiles .method small {
    font-size: 0.9167em;
  }
  .fold {
    flex-wrap: nowrap;
  }
  .fold[aria-expanded='true'] {
    border-color: transparent;
    background: var(--_surface);
  }
  .preview {
    /* No name stands beside these badges, so they show their lettering. */
    --_lettering: block;
    --_glyph: none;
    display: flex;
    align-items: center;
    margin: 0.125em;
    font-size: min(0.6875em, 3.4vw);
  }
  .few {
    font-size: 0.9375em;
  }
  .preview > * {
    margin: 0 0.125em;
  }
  .preview small {
    font-size: 1.125em;
    font-weight: 600;
  }
  @media (hover: hover) {
    .method:hover,
    .fold:hover {
      border-color: var(--_accent);
    }
  }
  .method[aria-checked='true'] {
    border-color: var(--_accent);
    box-shadow: 0 0 0 1px var(--_accent);
  }
  .method[aria-disabled='true'] {
    border: 1px dashed var(--_border);
    color: var(--_muted);
    opacity: 1;
  }
  [aria-disabled='true'] .logo {
    filter: grayscale(1);
    opacity: 0.45;
  }
  .ghost {
    background: var(--_surface);
  }
  .current .name {
    flex-basis: 5em;
  }
  [type='tel'] {
    width: 100%;
    border-color: var(--_muted);
    outline-offset: -1px;
  }
  [for='phone'] {
    font-size: 0.875em;
    font-weight: 600;
  }
  label.notice {
    align-items: center;
    cursor: pointer;
  }
  [type='checkbox'] {
    width: min(1.5em, 8vw);
    height: 1.5em;
    accent-color: var(--_accent);
  }
  small {
    display: block;
    color: var(--_muted);
    font-size: inherit;
  }
  @media (forced-colors: active) {
    .method[aria-checked='true'] {
      border: 3px solid Highlight;
    }
  }
`;
