import { css } from 'lit';

export const qrisStyles = css`
  .merchant,
  .nmid {
    max-width: 100%;
    min-height: 1.4em;
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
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
  .merchant bdi {
    display: block;
    overflow: hidden;
    text-overflow: ellipsis;
  }
  ::slotted(*) {
    max-height: 1.5em;
  }
`;
