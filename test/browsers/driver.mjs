import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

export const WINDOW = { width: 800, height: 900 };

const PATIENCE_MS = 60_000;

/** Resolves to the first truthy result of `look`. */
export async function until(what, look) {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(100)) {
    const found = await look();
    if (found) return found;
  }
  throw new Error(`Gave up waiting for ${what}.`);
}

export function findProgram(names, debianPackage) {
  const found = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find((path) => existsSync(path));
  if (found) return found;
  throw new Error(`${names[0]} is not on the PATH. On Debian: apt-get install ${debianPackage}`);
}

/** What the run needs of any browser, here from Puppeteer. */
export async function puppeteerDriver(browser) {
  const [page] = await browser.pages();
  await page.setViewport(WINDOW);
  return {
    goto: (url) => page.goto(url),
    evaluate: (expression) => page.evaluate(expression),
    click: (x, y) => page.mouse.click(x, y),
    screenshot: async () => Buffer.from(await page.screenshot()),
    close: () => browser.close(),
  };
}
