// Photographs the built package for the manual. Run it after a build.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chromium } from 'playwright';
import { chromiumLaunchOptions } from '../chromium.mjs';
import { root } from '../tools.mjs';
import { checkoutScreens, troubleScreens } from './buyer.mjs';
import { staffScreens, tillScreens } from './shop.mjs';

const MAX_BYTES = 250_000;
const SCALE = 1.25;
const PICTURES = {
  checkout: checkoutScreens,
  trouble: troubleScreens,
  staff: staffScreens,
  till: tillScreens,
};

// Flat colours keep the file small.
const frame = (screens) => `<!doctype html><style>
  body { margin: 0 }
  main { display: flex; align-items: center; gap: 20px; width: max-content; padding: 32px;
    border-radius: 24px; background: #dfe8fa }
  img { border-radius: 15px }
</style><main>${screens
  .map((png) => `<img srcset="data:image/png;base64,${png.toString('base64')} ${SCALE}x">`)
  .join('')}</main>`;

const browser = await chromium.launch(await chromiumLaunchOptions());
const openPage = (width, height, options) =>
  browser.newPage({
    viewport: { width, height },
    timezoneId: 'Asia/Jakarta',
    deviceScaleFactor: SCALE,
    reducedMotion: 'reduce',
    ...options,
  });
try {
  for (const [name, photograph] of Object.entries(PICTURES)) {
    const page = await openPage(1600, 900);
    await page.setContent(frame(await photograph(openPage)));
    const picture = await page.locator('main').screenshot({ omitBackground: true });
    if (picture.length > MAX_BYTES)
      throw new Error(`${name}: ${picture.length} bytes is too many.`);
    writeFileSync(join(root, 'docs/images', `${name}.png`), picture);
    console.log(`Wrote docs/images/${name}.png (${picture.length} bytes).`);
  }
} finally {
  await browser.close();
}
