import { css, type TemplateResult } from 'lit';
import { html } from '../base/html.js';
import { PAPER } from '../screens/qr-code.js';

/** Code 128's symbols by value: the widths of bar, space, bar, space, bar and space, in modules. */
const SYMBOLS = (
  '212222 222122 222221 121223 121322 131222 122213 122312 132212 221213 221312 231212 112232 ' +
  '122132 122231 113222 123122 123221 223211 221132 221231 213212 223112 312131 311222 321122 ' +
  '321221 312212 322112 322211 212123 212321 232121 111323 131123 131321 112313 132113 132311 ' +
  '211313 231113 231311 112133 112331 132131 113123 113321 133121 313121 211331 231131 213113 ' +
  '213311 213131 311123 311321 331121 312113 312311 332111 314111 221411 431111 111224 111422 ' +
  '121124 121421 141122 141221 112214 112412 122114 122411 142112 142211 241211 221114 413111 ' +
  '241112 134111 111242 121142 121241 114212 124112 124211 411212 421112 421211 212141 214121 ' +
  '412121 111143 111341 131141 114113 114311 411113 411311 113141 114131 311141 411131 211412 ' +
  '211214 211232'
).split(' ');
const STOP = '2331112';
const INK = 'fill:#000!important';
const QUIET_ZONE = 10;

/** Set B takes any printable character, and set C two digits in the same width. */
const SET_B = { start: 104, switchTo: 100 };
const SET_C = { start: 105, switchTo: 99 };

function encode(code: string): number[] {
  const values: number[] = [];
  code.split(/((?:\d\d){2,})/).forEach((run, index) => {
    if (!run) return;
    const set = index % 2 ? SET_C : SET_B;
    values.push(values.length ? set.switchTo : set.start);
    if (set === SET_C) values.push(...run.match(/../g)!.map(Number));
    else values.push(...[...run].map((character) => character.charCodeAt(0) - 32));
  });
  let sum = 0;
  values.forEach((value, place) => (sum += value * Math.max(place, 1)));
  return [...values, sum % 103];
}

/** Undefined for a code with a character that a till could not read. */
export function renderBarcode(code: string, label: string): TemplateResult | undefined {
  if (!/^[ -~]+$/.test(code)) return;
  const widths = [...encode(code).map((value) => SYMBOLS[value]), STOP].join('');
  let x = QUIET_ZONE;
  let path = '';
  [...widths].forEach((width, index) => {
    if (index % 2 === 0) path += `M${x} 1h${width}v8h-${width}z`;
    x += Number(width);
  });
  const modules = x + QUIET_ZONE;
  return html`<svg
    class="barcode"
    part="barcode"
    role="img"
    aria-label=${label}
    viewBox="0 0 ${modules} 10"
    preserveAspectRatio="none"
    shape-rendering="crispEdges"
    .style=${`--_modules:${modules}`}
  >
    <rect width="100%" height="100%" fill="#fff" .style=${PAPER} />
    <path d=${path} fill="#000" .style=${INK} />
  </svg>`;
}

export const barcodeStyles = css`
  .barcode {
    --_dot: 1px;
    display: block;
    width: 100%;
    height: 4.75em;
    margin: 0 auto;
    color-scheme: only light;
    forced-color-adjust: none;
  }
  /* Bars keep their ratios only if a module is a whole number of dots. */
  @supports (width: round(down, 100%, 1px)) {
    .barcode {
      --_step: calc(var(--_modules) * var(--_dot));
      width: max(round(down, 100%, var(--_step)), min(100%, var(--_step)));
    }
  }
`;
