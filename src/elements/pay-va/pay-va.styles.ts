import { css } from 'lit';

export const vaStyles = css`
  .timer {
    justify-self: start;
  }
  .fields {
    border-radius: var(--_radius);
    background: var(--_surface);
  }
  .field {
    display: grid;
    grid-template-columns: 1fr auto;
    column-gap: 0.5em;
    align-items: center;
    padding: 0.75em 1em;
  }
  .field + .field {
    border-top: 1px solid var(--_border);
  }
  .value {
    grid-column: 1 / 3;
    min-height: 1.4em;
    font-size: 1.25em;
    font-weight: 700;
    font-variant-numeric: tabular-nums;
  }
  .value.blank {
    border-radius: var(--_radius);
    background: var(--_border);
  }
  .value bdi {
    user-select: all;
  }
  .value span {
    display: inline-block;
    margin-right: 0.3em;
  }
  .copy {
    margin: -0.75em -1em;
    padding: 0.875em 1.125em;
    position: relative;
    border: 0;
    border-radius: var(--_radius);
    background: none;
    color: var(--_accent);
    font-size: 0.875em;
    font-weight: 600;
  }
  ol {
    margin-top: 0.5em;
    padding: 0;
    padding-inline-start: 1.5em;
  }
  li {
    padding: 0.25em;
  }
  [part='instructions'] h2 {
    font-size: 1em;
  }
`;
