import { css } from 'lit';

export const qrisStyles = css`
  .merchant,
  .nmid {
    max-width: 100%;
    min-height: 1.4em;
  }
  .nmid {
    font-size: 0.75em;
  }
  .scheme {
    display: flex;
    align-items: center;
    font-weight: 600;
    letter-spacing: 0.12em;
  }
  .reserved {
    height: 1.5em;
  }
  ::slotted(*) {
    max-height: 1.5em;
  }
  /* An SVG with only a viewBox has no size of its own. */
  ::slotted(:not([height])) {
    height: 1.5em;
  }
`;
