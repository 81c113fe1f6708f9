import { css, type TemplateResult } from 'lit';
import { html } from '../base/html.js';
import { qrSymbol, type QrSymbol } from '../base/qr-symbol.js';

/** Gives `qrSymbol` with a memory of its last text, since a countdown renders every second. */
export function symbolCache(): (text: string) => QrSymbol | undefined {
  let last: { text: string; symbol?: QrSymbol } | undefined;
  return (text) => {
    if (!text) return;
    if (last?.text !== text) last = { text, symbol: qrSymbol(text) };
    return last.symbol;
  };
}

/** Set as `style` properties: no dark-mode extension outranks them, and a strict CSP admits them. */
export const PAPER = 'fill:#fff!important';
const INK = 'stroke:#000!important';

/** Black on white in every theme. Without a symbol it holds the same room. */
export const renderQr = (symbol: QrSymbol | undefined, label: string): TemplateResult =>
  symbol
    ? html`<svg
        class="qr"
        part="qr"
        role="img"
        aria-label=${label}
        viewBox="0 0 ${symbol.size} ${symbol.size}"
        shape-rendering="crispEdges"
      >
        <rect width="100%" height="100%" fill="#fff" .style=${PAPER} />
        <path d=${symbol.path} stroke="#000" .style=${INK} />
      </svg>`
    : html`<svg class="qr blank" part="placeholder" viewBox="0 0 1 1" aria-hidden="true"></svg>`;

export const qrStyles = css`
  .code,
  .code > div {
    display: grid;
    grid-template-columns: minmax(0, 1fr);
    justify-items: center;
    text-align: center;
  }
  .code,
  .code > .below {
    gap: 0.5em;
  }
  .code > div {
    width: 100%;
  }
  .code h2 {
    font-size: 1em;
  }
  .below > .muted {
    font-size: 0.8125em;
  }
  .qr {
    width: 100%;
    /* Smaller on a short screen, so that the first button shows with it. */
    max-width: min(var(--_qr, 16em), max(14.5em, 100vh - 25em));
    border-radius: min(var(--_radius), 0.375em);
    box-shadow: 0 0 0 1px var(--_border);
    color-scheme: only light;
    forced-color-adjust: none;
  }
  /* A desktop has fewer rows of buttons, and is scanned from further off. */
  @media (hover: hover) {
    .qr {
      --_qr: 17.5em;
    }
  }
`;
