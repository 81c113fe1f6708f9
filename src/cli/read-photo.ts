import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { UsageError } from './command.js';

const SIGNATURES = [Buffer.from('ffd8ff', 'hex'), Buffer.from('89504e47', 'hex')];

/** JPEG or PNG, whatever its file is called. */
export const isPhoto = (bytes: Buffer): boolean =>
  SIGNATURES.some((signature) => bytes.subarray(0, signature.length).equals(signature));

async function readCodes(photo: Buffer): Promise<string[]> {
  const { prepareZXingModule, readBarcodes } = await import('zxing-wasm/reader');
  // Left to itself, the decoder would download this from a CDN.
  const path = createRequire(import.meta.url).resolve('zxing-wasm/reader/zxing_reader.wasm');
  prepareZXingModule({ overrides: { wasmBinary: new Uint8Array(await readFile(path)).buffer } });
  for (const binarizer of ['LocalAverage', 'GlobalHistogram'] as const) {
    const found = await readBarcodes(photo, { formats: ['QRCode'], tryDenoise: true, binarizer });
    const texts = found.filter(({ isValid }) => isValid).map(({ text }) => text);
    if (texts[0]) return [...new Set(texts)];
  }
  return [];
}

/** The text of the payment code in a photo. A stand often has other codes beside it, such as a menu's. */
export async function readPhoto(photo: Buffer): Promise<string> {
  const codes = await readCodes(photo);
  const [code, another] = codes.filter((text) => text.startsWith('0002'));
  if (another)
    throw new UsageError('This photo has several payment codes. Crop it to the one that you mean.');
  if (code) return code;
  throw new UsageError(
    codes[0]
      ? 'The QR code in this photo is not a payment code. Take one of the QRIS sticker.'
      : 'No QR code can be read in this photo. Take it again: straight on, sharp, and with no glare.',
  );
}
