// @ts-expect-error The core has no types of its own; the package's entry adds renderers to it.
import core from 'qrcode/lib/core/qrcode.js';
import type * as QRCode from 'qrcode';

/** The blank margin that scanners need, in modules. */
const QUIET_ZONE = 4;

export interface QrSymbol {
  /** Modules a side, with the quiet zone. */
  size: number;
  /** The dark modules, as an SVG path to fill. */
  path: string;
}

/** Encodes the text unchanged, in the byte mode that EMVCo demands. Throws if it cannot fit. */
export function qrSymbol(text: string): QrSymbol {
  const data = new TextEncoder().encode(text);
  const { modules } = (core as typeof QRCode).create([{ data, mode: 'byte' }]);
  let path = '';
  for (let row = 0; row < modules.size; row++) {
    const cells = modules.data.subarray(row * modules.size, (row + 1) * modules.size).join('');
    for (const { 0: run, index } of cells.matchAll(/1+/g)) {
      path += `M${index + QUIET_ZONE} ${row + QUIET_ZONE}h${run.length}v1h-${run.length}z`;
    }
  }
  return { size: modules.size + 2 * QUIET_ZONE, path };
}
