import { css } from 'lit';

export const checkoutStyles = css`
  :host {
    box-sizing: border-box;
    width: 100%;
    max-width: 28em;
    margin: 0 auto;
    /* What the width is counted in, whatever the page's reset says. */
    font-size: var(--pay-font-size, medium) !important;
  }
  .room {
    /* The height of the tallest usual screen. The card takes only what it needs of it. */
    min-height: var(--pay-min-height, max(43.25em, var(--_held)));
  }
  .root {
    align-content: start;
    min-height: var(--pay-min-height, 0);
  }
  .summary {
    padding-bottom: 0.5em;
    border-bottom: 1px solid var(--_border);
  }
  .who,
  .total {
    display: flex;
    align-items: center;
  }
  .who > div {
    flex: 1;
    min-width: 0;
  }
  .total {
    flex-wrap: wrap;
    justify-content: space-between;
  }
  .who,
  .bare .total {
    /* Room for a control that an element around this one floats over the corner. */
    padding-inline-end: var(--_corner, 0);
  }
  /* On the text's own box, so that it is cut at its own end in a page of either direction. */
  .brief .muted bdi {
    display: block;
    width: fit-content;
    max-width: 100%;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .shop {
    font-weight: 600;
    line-height: 1.3;
  }
  .monogram {
    position: relative;
    flex: none;
    width: 2.375em;
    margin: 0.125em 0;
    margin-inline-end: 0.625em;
    border-radius: var(--_radius);
    background: var(--_accent);
    color: var(--_on-accent);
    font-size: min(1em, 5vw);
    font-weight: 600;
    line-height: 2.375;
    text-align: center;
    text-transform: uppercase;
  }
  .monogram::before {
    content: attr(data-initial);
  }
  .summary .facts {
    margin: 0.5em 0 0.25em;
  }
  .purpose {
    padding: 0.311em 0;
    font-size: 1.125em;
    font-weight: 600;
  }
  .stage {
    --_room: 0px;
  }
  .stage > * + * {
    margin-top: 0.5em;
  }
  .stage > ::part(base) {
    padding: 0;
    border: 0;
    background: none;
  }
  .summary ~ * pay-qris::part(amount),
  .summary ~ * pay-redirect::part(amount),
  .summary ~ * ::part(fee) {
    display: none;
  }
  .bone {
    height: 3.5em;
    border-radius: var(--_radius);
  }
  .bone:first-of-type {
    width: 55%;
    margin-bottom: 1.5em;
  }
`;
