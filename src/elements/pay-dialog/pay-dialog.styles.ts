import { css } from 'lit';

export const dialogStyles = css`
  :host {
    display: contents;
  }
  dialog {
    --_top: 6vh;
    position: fixed;
    top: var(--_top);
    right: 0;
    bottom: auto;
    left: 0;
    z-index: 2147483647;
    width: 28em;
    max-width: 100%;
    max-height: calc(100% - 2 * var(--_top));
    margin: 0 auto;
    padding: 0;
    overflow: visible;
    border: 0;
    background: none;
    font-size: var(--pay-font-size, medium);
    /* A shop's modal turns them off for the whole body. */
    pointer-events: auto;
    animation: rise 0.2s ease-out;
  }
  dialog[open],
  .room,
  .root {
    display: flex;
    flex-direction: column;
    min-height: 0;
  }
  dialog:not([open]) {
    display: none;
  }
  .body:focus {
    outline: 0;
  }
  ::backdrop {
    background: #0a101ca3;
  }
  .room {
    height: auto;
  }
  .root {
    gap: 0;
    padding: 0;
    overflow: hidden;
    box-shadow: 0 1em 4em #0005;
  }
  .body {
    position: relative;
    overflow: auto;
    overscroll-behavior: contain;
    /* What takes the focus stays clear of the close button. */
    scroll-padding-top: 4em;
  }
  pay-checkout {
    --pay-min-height: 0px;
    --_corner: 40px;
    max-width: none;
  }
  pay-checkout::part(base) {
    border: 0;
  }
  .close {
    position: absolute;
    top: 1em;
    right: 0.625em;
    z-index: 2;
    display: flex;
    padding: 0.375em;
    border: 0.375em solid transparent;
    border-radius: 50%;
    background: var(--_surface) padding-box;
    /* It floats over the text, so it does not grow with it. */
    font-size: 16px;
  }
  [dir='rtl'] > .close {
    right: auto;
    left: 0.625em;
  }
  .done {
    width: auto;
    margin: 12px min(1.25em, 4.5vw);
  }
  @media (max-width: 520px) {
    dialog {
      --_top: 4px;
      top: auto;
      bottom: 0;
      width: 100%;
    }
    .root {
      padding-bottom: env(safe-area-inset-bottom);
      border-width: 0;
      border-bottom-right-radius: 0;
      border-bottom-left-radius: 0;
    }
  }
  @media print {
    dialog {
      position: absolute;
      max-height: none;
    }
    button {
      display: none !important;
    }
  }
  @keyframes rise {
    from {
      opacity: 0;
      transform: translateY(2em);
    }
  }
`;
