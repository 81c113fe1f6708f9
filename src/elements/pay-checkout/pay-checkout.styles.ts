import { css } from 'lit';

export const checkoutStyles = css`
  :host {
    box-sizing: border-box;
    width: 100%;
    max-width: calc(var(--pay-font-size, 16px) * 28);
    margin: 0 auto;
  }
  .root {
    align-content: start;
    /* The height of the tallest usual step, so that the page below stays still. */
    --_height: var(--pay-min-height, 43.25em);
    min-height: var(--_height);
  }
  .summary {
    padding-bottom: 1em;
    border-bottom: 1px solid var(--_border);
  }
  .purpose {
    font-size: 1.125em;
    font-weight: 600;
    line-height: 2.022;
  }
  .stage {
    --_message-height: calc(var(--_height) - 15em);
  }
  .stage:first-child {
    --_message-height: calc(var(--_height) - 4em);
  }
  .stage > * + * {
    margin-top: 1em;
  }
  .stage > ::part(base) {
    padding: 0;
    border: 0;
    background: none;
  }
  .summary ~ * pay-qris::part(amount),
  .summary ~ * pay-redirect::part(amount),
  .summary ~ * pay-status::part(amount) {
    display: none;
  }
`;
