import jsQR from 'jsqr';
import { PNG } from 'pngjs';

/** The text of the QR code in a PNG, by a reader that shares no code with the writer. */
export function readQr(screenshot) {
  const { data, width, height } = PNG.sync.read(screenshot);
  const options = { inversionAttempts: 'dontInvert' };
  return jsQR(new Uint8ClampedArray(data), width, height, options)?.data;
}
