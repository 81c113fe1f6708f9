import { create } from 'qrcode';

/** The blank margin that scanners need, in modules. */
const QUIET_ZONE = 4;
/** What the largest symbol holds at the default level of error correction, M. */
const MAX_BYTES = 2331;
/** Scoring all eight masks is slow on a cheap phone, and for a QRIS this one scans as well. */
const MASK = 2;

export interface QrSymbol {
  /** Modules a side, with the quiet zone. */
  size: number;
  /** The dark modules, as an SVG path to stroke one module wide. */
  path: string;
}

/** Encodes the text unchanged, in the byte mode that EMVCo demands. Undefined if it cannot fit. */
export function qrSymbol(text: string): QrSymbol | undefined {
  const data = new TextEncoder().encode(text);
  if (data.length > MAX_BYTES) return;
  const { modules } = create([{ data, mode: 'byte' }], { maskPattern: MASK });
  const { size } = modules;
  let path = '';
  for (let y = 0; y < size; y++) {
    path += `M${QUIET_ZONE} ${y + QUIET_ZONE + 0.5}`;
    // Relative moves compress well in a page.
    for (let x = 0, pen = 0; x < size; x++) {
      const start = x;
      while (x < size && modules.get(y, x)) x++;
      if (x === start) continue;
      path += `m${start - pen} 0h${x - start}`;
      pen = x;
    }
  }
  return { size: size + 2 * QUIET_ZONE, path };
}
