import { expect, test } from 'vitest';
import { useShop } from './shop.js';

const shop = useShop();

test('the steps that the buyer opened or closed stay so when a slow script takes over', async () => {
  const embeds = [await shop.order('va_bca'), await shop.order('va_bni')].map((order) =>
    shop.embed(order),
  );
  const path = shop.publish((await Promise.all(embeds)).join(''));
  const page = await shop.newPage({ viewport: { width: 360, height: 640 } });
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  await page.route(/pay-elements.*\.js/, (route) => released.then(() => route.continue()));
  await page.goto(path, { waitUntil: 'commit' });

  for (const index of [0, 2, 4]) await page.locator('summary').nth(index).click();
  const seen = async () => ({
    open: await page.locator('details').evaluateAll((all) => all.map((each: any) => each.open)),
    scrollY: await page.evaluate(() => scrollY),
  });
  const before = await seen();
  expect(before.open).toEqual([false, false, true, true, true, false, false]);

  release();
  await page.waitForFunction(() =>
    [...document.querySelectorAll('pay-checkout')].every(({ state }) =>
      /live|polling/.test(state?.connection),
    ),
  );
  expect(await seen()).toEqual(before);
});
