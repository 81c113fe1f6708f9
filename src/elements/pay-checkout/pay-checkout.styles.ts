import { css } from 'lit';

export const checkoutStyles = css`
  :host {
    box-sizing: border-box;
    width: 100%;
    max-width: calc(var(--pay-font-size, 16px) * 28);
    margin: 0 auto;
  }
  .summary {
    padding-bottom: 1em;
    border-bottom: 1px solid var(--_border);
  }
  .summary .muted {
    min-height: 1.4em;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .purpose {
    font-size: 1.125em;
    font-weight: 600;
    line-height: 2.022;
  }
  .stage {
    --_message-height: 28em;
    /* The height of the tallest usual step, so that the page below stays still. */
    min-height: var(--pay-min-height, 35em);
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
