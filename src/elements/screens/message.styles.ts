import { css } from 'lit';

export const messageStyles = css`
  .message {
    display: grid;
    gap: 0.5em;
    align-content: center;
    grid-template-columns: minmax(0, 1fr);
    padding: 0.75em 0 0;
    text-align: center;
  }
  [part='hint'] {
    text-wrap: balance;
  }
  .message > .muted {
    /* Room for a word of seventeen letters, which Indonesian has. */
    font-size: min(0.875em, 8.25vw);
  }
  .message > .notice {
    text-align: start;
  }
  .message > .muted:last-child {
    margin-bottom: 1em;
  }
  .message > p + .button,
  .message > p + .actions {
    margin-top: 0.5em;
  }
  .facts {
    container-type: inline-size;
    padding: 0.5em min(1em, 3vw);
    border-radius: var(--_radius);
    background: var(--_surface);
    font-size: 0.875em;
    text-align: start;
  }
  .message > .facts {
    margin: 0.25em 0;
  }
  .facts > div {
    display: flex;
    flex-wrap: wrap;
    padding: 0.3125em 0;
  }
  dt {
    flex: 1 4.5em;
    max-width: 100%;
    padding-inline-end: 0.5em;
    color: var(--_muted);
  }
  dd {
    min-width: 0;
    font-weight: 600;
  }
  .id {
    /* Each letter of a monospace font is 0.6em wide, so this many fill the line. */
    font: 600 1em monospace;
    font-size: min(1em, 163cqw / var(--_letters));
  }
  .emblem {
    display: flex;
    margin: 0 auto 0.25em;
    padding: 0.5em;
    border-radius: 50%;
    background: var(--_surface);
    font-size: min(1.75em, 10vw);
  }
  .emblem .icon {
    font-size: 1em;
  }
  .good {
    background: var(--_success);
    color: var(--_background);
    animation: appear 0.3s;
  }
  .busy .icon {
    color: var(--_accent);
    animation: spin 1s linear infinite;
  }
  @keyframes appear {
    from {
      transform: scale(0.5);
    }
  }
  @keyframes spin {
    to {
      transform: rotate(1turn);
    }
  }
`;
