import { css } from 'lit';

export const vaStyles = css`
  .timer {
    justify-self: stretch;
    padding: 0.5em;
    text-align: center;
  }
  .fields {
    overflow: hidden;
    border: 1px solid var(--_border);
    border-radius: var(--_radius);
  }
  .bars {
    min-height: 4.75em;
    background: #fff;
  }
  .field {
    display: grid;
    grid-template-columns: 1fr auto;
    column-gap: 0.5em;
    align-items: center;
    padding: 0.625em 0.875em;
  }
  * + .field {
    border-top: 1px solid var(--_border);
  }
  .value {
    grid-column: 1 / 3;
    min-height: 1.4em;
    font-size: 1.25em;
    font-weight: 600;
    font-variant-numeric: tabular-nums;
  }
  .value.blank {
    border-radius: var(--_radius);
  }
  .value bdi {
    user-select: all;
  }
  .value span {
    display: inline-block;
    margin-right: 0.3em;
  }
  [part='cashier-name'] {
    font-size: 1em;
  }
  .copy {
    position: relative;
    margin: -0.625em -0.875em;
    padding: 0.75em 1em;
    outline-offset: -2px;
  }
  [part='instructions'] h2 {
    margin: 0.25em 0;
    font-size: 1em;
  }
  .awaited {
    /* As tall as a bank's four channels, so that nothing below moves when they come. */
    min-height: 24em;
    border-radius: var(--_radius);
  }
  .awaited slot {
    visibility: hidden;
  }
  details + details {
    border-top: 1px solid var(--_border);
  }
  summary {
    display: flex;
    align-items: center;
    justify-content: space-between;
    min-height: 3em;
    font-size: 0.875em;
    font-weight: 600;
    cursor: pointer;
  }
  summary::-webkit-details-marker {
    display: none;
  }
  ol,
  .note {
    margin-bottom: 0.5em;
    font-size: 0.875em;
  }
  .note {
    color: var(--_muted);
  }
  ol {
    padding: 0;
    padding-inline-start: 1.5em;
  }
  li {
    padding: 0.1875em 0.25em;
  }
  .figure {
    color: var(--_text);
    font-weight: 600;
    white-space: normal;
  }
`;
