import zxing from '@zxing/library';
import jsQR from 'jsqr';
import QRCode from 'qrcode';
import { qrSymbol } from '../../../dist/elements/base/qr-symbol.js';
import { photograph, seeded } from '../support/camera.mjs';
import { atLeast, number, printTable } from '../support/report.mjs';

export const title = 'poor photographs of a QRIS that scan, with our one mask and with the best';

const READERS = {
  jsQR({ side, grays }) {
    const pixels = new Uint8ClampedArray(grays.length * 4).map((_, at) => grays[at >> 2]);
    return jsQR(pixels, side, side, { inversionAttempts: 'dontInvert' })?.data;
  },
  ZXing({ side, grays }) {
    const source = new zxing.RGBLuminanceSource(grays, side, side);
    const bitmap = new zxing.BinaryBitmap(new zxing.HybridBinarizer(source));
    try {
      return new zxing.QRCodeReader().decode(bitmap).getText();
    } catch {
      return undefined;
    }
  },
};

const field = (id, ...parts) => id + `${parts.join('').length}`.padStart(2, '0') + parts.join('');

/** Shaped like a dynamic QRIS, with a name, an amount and ids of its own. */
function randomQris(random) {
  const pick = (signs, length) =>
    Array.from({ length }, () => signs[Math.floor(random() * signs.length)]).join('');
  const digits = (length) => pick('0123456789', length);
  const words = () => pick('AAEIOUBDGKLMNPRST  ', 6 + Math.floor(random() * 10));
  return [
    '000201010212',
    field('26', field('00', 'ID.CO.EXAMPLE.WWW'), field('01', '93600', digits(13)), '0303UMI'),
    field('51', field('00', 'ID.CO.QRIS.WWW'), field('02', 'ID10', digits(11)), '0303UMI'),
    `5204${digits(4)}5303360${field('54', '1', digits(2), '000')}5802ID`,
    field('59', words()) + field('60', words()) + field('61', digits(5)),
    field('62', field('05', pick('0123456789abcdef', 8 + Math.floor(random() * 28)))),
    field('63', pick('0123456789ABCDEF', 4)),
  ].join('');
}

/** The modules of the path that the elements draw. */
function ours(payload) {
  const { size, path } = qrSymbol(payload);
  const rows = path
    .split('M')
    .slice(1)
    .map((row) =>
      [...row.matchAll(/m(\d+) 0h(\d+)/g)]
        .map(([, light, dark]) => '0'.repeat(light) + '1'.repeat(dark))
        .join(''),
    );
  return { size: size - 8, isDark: (x, y) => rows[y][x] === '1' };
}

function bestOfEight(payload) {
  const { modules } = QRCode.create([{ data: Buffer.from(payload), mode: 'byte' }]);
  return { size: modules.size, isDark: (x, y) => modules.get(y, x) };
}

export function measure({ quick }) {
  const count = quick ? 20 : 1000;
  const random = seeded(1);
  const rows = Object.entries(READERS).map(([name, read]) => ({ name, read, scanned: [0, 0] }));
  for (let made = 0; made < count; made++) {
    const [payload, pose] = [randomQris(random), Math.floor(random() * 2 ** 32) ^ made];
    for (const [at, encode] of [ours, bestOfEight].entries()) {
      const photo = photograph(encode(payload), pose);
      for (const { read, scanned } of rows) scanned[at] += Number(read(photo) === payload);
    }
  }
  printTable(
    [`Of ${number(count)}`, 'Ours', 'The best of eight masks'],
    rows.map(({ name, scanned }) => [name, ...scanned.map((each) => number(each))]),
  );
  return rows.map(({ name, scanned }) =>
    atLeast(`Scans by ${name}`, scanned[0] / scanned[1], 0.99),
  );
}
