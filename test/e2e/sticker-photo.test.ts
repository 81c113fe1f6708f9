// `pay-elements qris` on pictures that a browser takes of a sticker on a counter.
import { join } from 'node:path';
import { staticQris } from 'pay-elements/providers/static-qris';
import QRCode from 'qrcode';
import { expect, test } from 'vitest';
import { field, shopCode } from '../qris/codes.js';
import { folder, run } from '../service/harness.js';
import { useBrowser } from './support/browser.js';

const openPage = useBrowser();

/** At a phone camera's size: turned, tilted, a little blurred, and unevenly lit. */
async function photoOf(texts: string[], type: 'jpeg' | 'png' = 'jpeg', turn = 7) {
  const page = await openPage({ viewport: { width: 1512, height: 2016 }, deviceScaleFactor: 2 });
  const codes = await Promise.all(
    texts.map((text) => QRCode.toString(text, { type: 'svg', width: 520 })),
  );
  await page.setContent(`<body style="margin:0;height:100vh;display:grid;place-items:center;background:#86694a">
    <div style="padding:40px;background:#fff;font:700 60px sans-serif;text-align:center;filter:blur(1.2px);
      transform:perspective(2500px) rotateY(18deg) rotate(${turn}deg)">QRIS<br>${codes.join('<br>')}</div>
    <div style="position:fixed;inset:0;background:linear-gradient(115deg,#0008,#fff2)"></div>`);
  return page.screenshot({ type, ...(type === 'jpeg' && { quality: 60 }) });
}

const read = (photo: Buffer, name = 'IMG 0001.JPG') =>
  run(['qris', ...join(folder({ [name]: photo }), name).split(' ')]);

test.each([
  ['jpeg', 7],
  ['jpeg', 97],
  ['png', -20],
] as const)('reads a %s that is turned by %i°, beside a menu’s code', async (type, turn) => {
  const { code, stdout } = await read(
    await photoOf(['https://menu.example', shopCode()], type, turn),
  );
  expect([code, stdout.trimEnd().split('\n').at(-1)]).toEqual([0, shopCode()]);
});

test('reads one from standard input, and converts it', async () => {
  const input = await photoOf([shopCode()]);
  const { stdout } = await run(['qris', '--amount', '25000', '--json'], { input });
  expect(JSON.parse(stdout)).toMatchObject({ amount: '25000', merchantName: 'Toko Contoh' });
});

test('says what is wrong with one that will not do', async () => {
  const whole = await photoOf([shopCode()]);
  for (const [photo, message] of [
    [await photoOf([]), 'No QR code can be read'],
    [whole.subarray(0, 200), 'No QR code can be read'],
    [await photoOf(['https://menu.example']), 'not a payment code'],
    [await photoOf([shopCode(), shopCode({ 59: 'Toko Lain' })]), 'several payment codes'],
    [Buffer.from('\0\0\0\x18ftypheic'), 'neither JPEG nor PNG'],
  ] as const) {
    const { code, stderr } = await read(photo);
    expect([code > 0, stderr]).toEqual([true, expect.stringContaining(message)]);
  }
  expect((await run(['qris', 'stiker.jpg'])).stderr).toContain('"stiker.jpg" cannot be read');
});

test('a person’s code for transfers is called that', async () => {
  const payload = shopCode({ '01': '12', 26: null, 51: null, 40: field('00', 'EXAMPLE.WALLET') });
  expect((await run(['qris', payload])).stdout).toMatch(/^Kind +a person’s code for transfers/);
  expect(() => staticQris({ payload })).toThrow(/a person’s code for transfers/);
});
