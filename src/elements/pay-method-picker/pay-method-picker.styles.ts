import { css } from 'lit';

export const pickerStyles = css`
  [role='radiogroup'] {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 1em;
  }
  form {
    display: grid;
    gap: 0.5em;
  }
  .group {
    display: flex;
    flex-wrap: wrap;
    margin: -0.25em;
  }
  .group > * {
    margin: 0.25em;
  }
  .group > p {
    width: 100%;
    margin-bottom: 0.125em;
  }
  .method,
  .current {
    /* Not a grid, which a button cannot be before Chromium 83. */
    display: flex;
    align-items: center;
    font-weight: 600;
    text-align: start;
  }
  .method,
  [type='tel'],
  .ghost {
    min-height: 3em;
    padding: 0.375em 0.5em;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
    background: none;
  }
  .method {
    flex: 1 1 40%;
    min-width: fit-content;
    font-size: 0.9375em;
    line-height: 1.2;
  }
  .method:hover,
  [aria-checked='true'] {
    border-color: var(--_accent);
  }
  [aria-checked='true'] {
    box-shadow: 0 0 0 1px var(--_accent);
  }
  .ghost {
    background: var(--_surface);
  }
  .logo {
    display: flex;
    flex: none;
    align-items: center;
    justify-content: center;
    width: 2.125em;
    height: 2.125em;
    border-radius: calc(var(--_radius) * 0.7);
    background: var(--_surface);
    color: var(--_accent);
  }
  .name {
    flex: 1;
    margin-inline-start: 0.625em;
  }
  .change {
    margin: -0.5em;
    margin-inline-start: 0;
    padding: 0.875em 0.5em;
    border: 0;
    background: none;
    color: var(--_accent);
    font-size: 0.875em;
    font-weight: 600;
  }
  [type='tel'] {
    width: 100%;
    padding: 0 0.75em;
    border-color: var(--_muted);
  }
  label.notice {
    align-items: center;
    cursor: pointer;
  }
  [type='checkbox'] {
    width: 1.5em;
    height: 1.5em;
    accent-color: var(--_accent);
  }
  small {
    display: block;
    color: var(--_muted);
    font-size: inherit;
  }
  @media (forced-colors: active) {
    [aria-checked='true'] {
      border: 3px solid Highlight;
    }
  }
`;
