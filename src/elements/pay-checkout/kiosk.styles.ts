import { css } from 'lit';

export const kioskStyles = css`
  :host([kiosk]) {
    position: fixed;
    top: 0;
    left: 0;
    z-index: 1;
    max-width: none;
    height: 100%;
  }
  :host([kiosk]) .room {
    min-height: 0;
  }
  :host([kiosk]) .root {
    --pay-font-size: max(14px, 3.6vmin);
    --_tall: calc(100vh - 16.25em);
    --_wide: 88vw;
    display: flex;
    flex-direction: column;
    gap: 0;
    height: 100%;
    min-height: 0;
    padding: 1em;
    overflow: auto;
    border: 0;
    border-radius: 0;
  }
  :host([kiosk]) .offline {
    top: -1.333em;
    margin: -1.333em 0 0.683em;
  }
  :host([kiosk]) .summary {
    margin-bottom: 1em;
  }
  .sale {
    flex: none;
    font-weight: 600;
    text-align: center;
  }
  .sale > * {
    display: block;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  :host([kiosk]) .stage {
    display: flex;
    flex: 1 0 auto;
    flex-direction: column;
  }
  :host([kiosk]) .stage > :last-child {
    margin: auto 0;
  }
  pay-method-picker ~ * {
    --_picker: 3.2em;
  }
  .notice ~ .stage {
    --_notice: 3.2em;
  }
  :host([kiosk]) ::part(code) {
    gap: 1em;
  }
  :host([kiosk]) ::part(qr),
  :host([kiosk]) ::part(placeholder) {
    width: min(var(--_wide), var(--_tall) - var(--_picker, 0px) - var(--_notice, 0px));
    max-width: none;
  }
  :host([kiosk]) ::part(actions),
  :host([kiosk]) ::part(print-button),
  :host([kiosk]) ::part(receipt),
  :host([kiosk]) ::part(copy-button),
  :host([kiosk]) ::part(instructions),
  :host([kiosk]) ::part(return-link) {
    display: none;
  }
  :host([kiosk]) pay-status::part(message),
  .idle {
    font-size: 1.4em;
  }

  .idle {
    display: grid;
    flex: 1;
    place-items: center;
    text-align: center;
  }
  :host([kiosk]) .won {
    position: absolute;
    top: 0;
    left: 0;
    width: 100%;
    height: 100%;
    background: var(--_success);
    --pay-text: var(--_background);
    --pay-muted: var(--_background);
    --_paper: var(--_background);
    --_ink: var(--_success);
  }
  :host([kiosk]) .won ::part(icon) {
    background: var(--_paper);
    color: var(--_ink);
  }
  @media (min-aspect-ratio: 1/1) {
    :host([kiosk]) .root {
      --pay-font-size: max(14px, min(4.2vh, 2.8vw));
      --_tall: calc(100vh - 4.5em);
      --_wide: 54vw;
    }

    :host([kiosk]) ::part(code) {
      grid-template-columns: auto minmax(0, 1fr);
    }
    :host([kiosk]) ::part(qr),
    :host([kiosk]) ::part(placeholder) {
      grid-area: 1 / 1 / 3;
    }
    :host([kiosk]) ::part(methods) {
      grid-template-columns: repeat(auto-fit, minmax(40%, 1fr));
      align-items: start;
    }
    :host([kiosk]) ::part(above) {
      align-self: end;
    }
    :host([kiosk]) ::part(below) {
      align-self: start;
    }
  }
`;
