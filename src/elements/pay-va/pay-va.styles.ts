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
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    padding: 0.625em min(0.875em, 3vw);
  }
  .field > .muted {
    flex: 1;
  }
  * + .field {
    border-top: 1px solid var(--_border);
  }
  .value {
    width: 100%;
    min-height: 1.4em;
    font-size: min(1.25em, 9vw);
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
    margin: -0.625em max(-0.875em, -3vw);
    padding: 0.75em min(1em, 3.5vw);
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
    padding: 0.1875em 0;
  }
  .figure {
    color: var(--_text);
    font-size: min(1em, 6.5vw);
    font-weight: 600;
    white-space: normal;
  }
`;
