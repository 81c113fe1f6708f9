import { css } from 'lit';

/** For the page, while a slip is in it. The margin leaves the 48 mm that a 58 mm roll prints. */
export const pageStyles = css`
  pay-slip {
    display: none !important;
  }
  @page {
    size: auto;
    margin: 5mm;
  }
  @media print {
    html,
    body,
    pay-slip {
      all: initial !important;
      display: block !important;
    }
    html > :not(body),
    body > :not(pay-slip),
    html::before,
    html::after,
    body::before,
    body::after {
      display: none !important;
    }
  }
`;

export const slipStyles = css`
  * {
    margin: 0;
  }
  article {
    max-width: 90mm;
    margin: 0 auto;
    color: #000;
    font:
      9pt / 1.35 system-ui,
      sans-serif;
    text-align: center;
    overflow-wrap: anywhere;
  }
  h1 {
    font-size: 1.25em;
  }
  b {
    display: block;
    /* A digit is under 0.7em wide, so the amount shrinks to its line and never breaks. */
    font-size: min(1.5em, 100vw / 0.7 / var(--_length, 1));
    white-space: nowrap;
  }
  .test {
    margin-bottom: 0.5em;
    border: 1px solid;
    font-weight: 700;
  }
  svg {
    display: block;
    max-width: 70mm;
    margin: 0.25em auto;
    break-inside: avoid;
  }
  .barcode {
    /* One dot of a 203 dpi printer. */
    --_dot: calc(1in / 203);
  }
  dl {
    margin-top: 0.5em;
    padding-top: 0.5em;
    border-top: 1px dashed;
    text-align: start;
  }
  dl > div {
    display: flex;
    flex-wrap: wrap;
    padding: 0.125em 0;
    break-inside: avoid;
  }
  dt {
    margin-inline-end: 1em;
  }
  dd {
    flex: auto;
    font-weight: 700;
    text-align: end;
  }
  @media (min-width: 120mm) {
    article {
      padding-top: 20mm;
      font-size: 12pt;
    }
  }
`;
