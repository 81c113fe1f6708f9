import { css } from 'lit';

export const tillStyles = css`
  .alarms:empty {
    position: absolute;
  }
  .alarm {
    display: flex;
    flex-wrap: wrap;
    align-items: center;
    padding: 0.5em min(1em, 3vw);
    border: 2px solid transparent;
    border-radius: var(--_radius);
    background: var(--_danger);
    color: var(--_background);
  }
  .alarm + .alarm {
    margin-top: 0.5em;
  }
  .alarm p {
    flex: 1 1 14em;
    min-width: 0;
    margin: 0.375em 1em 0.375em 0;
  }
  .alarm b {
    display: block;
    font-size: 1.125em;
  }
  .alarm .button {
    width: auto;
    padding-right: 1.25em;
    padding-left: 1.25em;
    margin: 0.375em 0;
    background: var(--_background);
    color: var(--_text);
  }
  .alarm .button:focus-visible {
    outline-color: var(--_background);
  }

  .till {
    padding: 0.875em min(1em, 3vw);
    border: 2px solid var(--_border);
    border-radius: var(--_radius);
  }
  .till.won {
    border-color: var(--_success);
  }
  .till .pill {
    font-size: 1.125em;
  }
  .till.won .pill {
    background: var(--_success);
    color: var(--_background);
  }
  .till .button {
    margin-top: 0.75em;
  }
  .till .link {
    text-align: start;
  }
  .device {
    display: flex;
    margin-top: 0.375em;
  }
  .device.alarming {
    font-weight: 600;
  }
  .device .icon {
    margin-right: 0.375em;
  }
`;
