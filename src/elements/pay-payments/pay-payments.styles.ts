import { css } from 'lit';

export const paymentsStyles = css`
  .root {
    --_warning: #b97b00;
    gap: 1.25em;
  }
  .line {
    position: sticky;
    top: 0;
    z-index: 2;
  }
  .line:empty {
    position: absolute;
  }
  [tabindex='-1']:focus {
    outline: 0;
  }
  header,
  .heading {
    display: flex;
    align-items: flex-start;
    justify-content: space-between;
  }
  .heading {
    flex-wrap: wrap;
    align-items: center;
  }
  header > div {
    min-width: 0;
    margin-right: 0.75em;
  }
  header .button {
    flex: none;
    width: auto;
    font-size: 0.875em;
  }
  h3 {
    font-size: 1em;
    font-weight: 600;
  }
  h3 .muted {
    margin-left: 0.5em;
  }
  h3 .muted,
  .field .muted {
    font-weight: 400;
  }
  b {
    font-weight: 600;
  }
  section,
  form {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    gap: 0.625em;
    align-content: start;
  }
  ul,
  ol {
    padding: 0;
    list-style: none;
  }
  .link {
    justify-self: start;
    cursor: pointer;
  }
  summary.link {
    display: inline-flex;
    list-style: none;
  }
  summary::-webkit-details-marker {
    display: none;
  }
  .actions .button {
    flex: 0 1 auto;
    min-width: 7em;
    padding-right: 1em;
    padding-left: 1em;
  }
  @media (max-width: 30em) {
    .actions .button {
      flex-grow: 1;
    }
  }
  .total {
    margin-right: 0.5em;
    font-size: clamp(1.125em, 8vw, 1.625em);
  }

  .totals,
  .fields {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(8.25em, 100%), 1fr));
    gap: 0.5em;
  }
  .totals div {
    display: grid;
    align-content: space-between;
    padding: 0.625em min(0.875em, 2.5vw);
    border-radius: var(--_radius);
    background: var(--_surface);
  }
  dt {
    color: var(--_muted);
    font-size: 0.875em;
  }
  .totals dd {
    font-size: clamp(1em, 4.5vw, 1.25em);
    font-weight: 600;
    font-variant-numeric: tabular-nums;
  }

  .attention {
    padding: 0.875em min(1em, 3vw);
    border: 1px solid var(--_warning);
    border-left-width: 4px;
    border-radius: var(--_radius);
  }
  .attention > h3 {
    display: flex;
    align-items: center;
  }
  .attention > h3 .icon {
    margin-right: 0.375em;
    color: var(--_warning);
  }
  .attention .rows {
    margin-bottom: -0.5em;
  }
  .attention .rows + .link {
    margin-top: 0;
  }

  .rows li {
    border-top: 1px solid var(--_border);
  }
  .row {
    display: grid;
    grid-template-columns: minmax(0, 1fr) auto;
    gap: 0.25em 0.75em;
    align-items: baseline;
    width: calc(100% + 1em);
    margin: 0 -0.5em;
    padding: 0.75em 0.5em;
    border: 0;
    border-radius: calc(var(--_radius) * 0.6);
    background: none;
    text-align: start;
  }
  @media (hover: hover) {
    .row:hover {
      background: var(--_surface);
    }
  }
  .who {
    overflow: hidden;
    text-overflow: ellipsis;
    white-space: nowrap;
  }
  .sum {
    text-align: end;
    white-space: nowrap;
    font-variant-numeric: tabular-nums;
  }
  .pills {
    display: flex;
    flex-wrap: wrap;
    justify-content: flex-end;
    margin: -0.125em;
  }
  .row .pills {
    max-width: min(24em, 42vw);
  }
  .pill {
    margin: 0.125em;
    padding: 0.125em 0.625em;
    border-radius: 0.875em;
    background: var(--_surface);
    color: var(--_muted);
    font-size: 0.8125em;
    font-weight: 600;
    text-align: center;
  }
  /* With large text on a phone, a row has no room for two columns. */
  @media (max-width: 17em) {
    .root {
      overflow-wrap: anywhere;
    }
    .row {
      grid-template-columns: minmax(0, 1fr);
    }
    .who {
      white-space: normal;
    }
    .sum {
      text-align: start;
    }
    .row .pills {
      justify-content: flex-start;
      max-width: none;
    }
  }
  .well {
    color: var(--_success);
  }
  .wait {
    color: var(--_accent);
  }
  .alarming {
    color: var(--_danger);
  }
  .test-money {
    background: #ffd666;
    color: #3d2c00;
    white-space: nowrap;
  }
  .empty {
    padding: 1.5em 0;
    border-top: 1px solid var(--_border);
    text-align: center;
  }

  .field {
    display: grid;
    gap: 0.25em;
    align-content: end;
    min-width: 0;
  }
  .field > span,
  legend {
    font-size: 0.875em;
    font-weight: 600;
  }
  .field .muted {
    font-size: 1em;
  }
  .field input,
  select {
    width: 100%;
    min-width: 0;
    min-height: 2.75em;
    padding: 0 min(0.75em, 2vw);
    border: 1px solid var(--_muted);
    border-radius: var(--_radius);
    background: var(--_background);
    color: inherit;
    font: inherit;
  }
  details .fields {
    margin-top: 0.625em;
  }
  fieldset {
    min-width: 0;
    padding: 0;
    border: 0;
  }
  legend {
    padding: 0;
  }
  .option {
    display: flex;
    align-items: center;
    min-height: 2.5em;
    cursor: pointer;
  }
  .option input {
    flex: none;
    width: 1.125em;
    height: 1.125em;
    margin-right: 0.625em;
    accent-color: var(--_accent);
  }
  .question {
    padding: 1em min(1em, 3vw);
    border-radius: var(--_radius);
    background: var(--_surface);
  }
  .question > * {
    max-width: 34em;
  }
  .question [role='alert']:empty {
    position: absolute;
  }

  .columns {
    display: grid;
    grid-template-columns: repeat(auto-fit, minmax(min(20em, 100%), 1fr));
    gap: 1.5em 2.5em;
    padding-top: 1.25em;
    border-top: 1px solid var(--_border);
  }
  .details div {
    display: flex;
    flex-wrap: wrap;
    align-items: baseline;
    justify-content: space-between;
    padding: 0.375em 0;
  }
  .details dt {
    margin-right: 1em;
  }
  .details dd {
    min-width: 0;
    font-size: 0.9375em;
  }
  .story li {
    position: relative;
    margin-left: 0.25em;
    padding: 0 0 0.875em 1.125em;
    border-left: 2px solid var(--_border);
  }
  .story li:last-child {
    padding-bottom: 0;
    border-color: transparent;
  }
  .story li::before {
    content: '';
    position: absolute;
    top: 0;
    left: calc(-0.3125em - 1px);
    width: 0.625em;
    height: 0.625em;
    border-radius: 50%;
    background: var(--_muted);
  }
  .story li > :first-child {
    position: relative;
    margin-bottom: -0.375em;
    top: -0.375em;
  }
  .story .paid::before,
  .story .vouched::before {
    background: var(--_success);
  }
  .story .stray::before,
  .story .reversed::before,
  .story .refund_failed::before,
  .story .refund_came_back::before {
    background: var(--_danger);
  }
`;
