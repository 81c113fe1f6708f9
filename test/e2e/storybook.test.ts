import { build } from 'esbuild';
import express from 'express';
import { once } from 'node:events';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import type { Server } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseQris } from 'pay-elements/qris';
import type { Page } from 'playwright';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { root } from '../../scripts/tools.mjs';
import { resolve, runNode } from '../frameworks/support.js';
import { readingFaults } from './reading-faults.js';
import { pick, press, scan, see, seePaid, useBrowser } from './support/browser.js';

const WCAG_22_AA = ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'wcag22aa'];
const EVERY_STORY_MS = 900_000;

const openPage = useBrowser();
let folder: string;
let server: Server;
let entries: { id: string; title: string; type: 'story' | 'docs'; tags: string[] }[];

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), 'pay-storybook-'));
  const { bin } = JSON.parse(await readFile(resolve('storybook/package.json'), 'utf8'));
  const command = join(root, 'node_modules/storybook', bin);
  const built = await runNode([command, 'build', '--quiet', '--output-dir', folder]);
  expect(built.code, built.stdout + built.stderr).toBe(0);
  entries = Object.values(JSON.parse(await readFile(join(folder, 'index.json'), 'utf8')).entries);
  server = express().use(express.static(folder)).listen(0, '127.0.0.1');
  await once(server, 'listening');
});

afterAll(async () => {
  server?.close().closeAllConnections();
  await rm(folder, { recursive: true, force: true });
});

async function open(path: string, viewport = { width: 1000, height: 1000 }) {
  const page = await openPage({ reducedMotion: 'reduce', viewport });
  await page.goto(`http://127.0.0.1:${(server.address() as any).port}/${path}`);
  return page;
}

const openStory = (id: string) => open(`iframe.html?id=${id}&globals=a11y.manual:!true`);

/** Sends Storybook an event, and gives how the story then came out. */
const tell = (page: Page, event: string, message: object) =>
  page.evaluate(
    ([event, message]) =>
      new Promise((done) => {
        const channel = (window as any).__STORYBOOK_ADDONS_CHANNEL__;
        channel.on('storyFinished', function onFinished({ storyId, status }) {
          if (storyId !== ((message as any).storyId ?? storyId)) return;
          channel.off('storyFinished', onFinished);
          setTimeout(() => done(status));
        });
        channel.emit(event, message);
      }),
    [event, message],
  );

/** The text that the story's elements draw, without the countdown's passing seconds. */
const drawnText = (page: Page, selector = '#storybook-root') =>
  page.evaluate((selector) => {
    const textOf = (node: any): string => {
      if (node.nodeType === Node.TEXT_NODE) return node.data;
      if (
        !(node instanceof Element) ||
        node.matches('[hidden], .live, mock-controls, script, style')
      )
        return '';
      if (getComputedStyle(node).visibility === 'hidden') return '';
      const slotted = (node as any).assignedNodes?.({ flatten: true });
      return [...(slotted ?? (node.shadowRoot ?? node).childNodes)].map(textOf).join(' ');
    };
    const text = textOf(document.querySelector(selector));
    return text
      .replace(/:\d\d\b/g, '')
      .replace(/\s+/g, ' ')
      .trim();
  }, selector);

const violations = (page: Page) =>
  page.evaluate(async (runOnly) => {
    const options = { runOnly, resultTypes: ['violations'] };
    const { violations } = await (window as any).axe.run('#storybook-root', options);
    return violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${id} at ${target}`));
  }, WCAG_22_AA);

test(
  'every story draws its own state within 320 px, with no error or axe violation, light or dark',
  async () => {
    const stories = entries.filter(({ type }) => type === 'story');
    expect(stories.length).toBeGreaterThan(100);
    const page = await openStory(stories.at(-1)!.id);
    await page.locator('.page').waitFor();
    await page.setViewportSize({ width: 320, height: 900 });
    await page.addScriptTag({ path: resolve('axe-core/axe.min.js') });

    const faults: string[] = [];
    const drawnBy = new Map<string, string>();
    let current = '';
    const fault = (text: string) => faults.push(`${current}: ${text}`);
    page.on('pageerror', (error) => fault(error.message));
    page.on('console', (message) => {
      const isBlockedOnPurpose = /\/missing\.js|\/logos\/gopay/.test(
        message.location().url + message.text(),
      );
      if (message.type() === 'error' && !isBlockedOnPurpose) fault(message.text());
    });

    for (const [index, { id, title }] of stories.entries()) {
      current = id;
      const status = await tell(page, 'setCurrentStory', { storyId: id, viewMode: 'story' });
      if (status !== 'success') fault(`it ended in ${status}`);
      const text = await drawnText(page);
      const twin = drawnBy.get(title + text);
      if (!text) fault('it is empty');
      else if (twin) fault(`it says the same as ${twin}`);
      drawnBy.set(title + text, id);
      const width = await page.evaluate(() => document.documentElement.scrollWidth);
      if (width > 320) fault(`it is ${width} px wide`);

      // Each story starts in the theme that the one before it ended in.
      const [first, second] = index % 2 ? ['dark', 'light'] : ['light', 'dark'];
      for (const found of await violations(page)) fault(`${first}, ${found}`);
      await tell(page, 'updateGlobals', { globals: { theme: second } });
      expect(await page.locator(`.page.theme-${second}`).count()).toBe(1);
      for (const found of await violations(page)) fault(`${second}, ${found}`);
    }
    expect(faults).toEqual([]);

    // A clean result counts only if axe can see into the shadow roots.
    await page.addStyleTag({ content: '.page { --pay-muted: #888; --pay-background: #999 }' });
    expect((await violations(page)).join()).toContain('color-contrast');
  },
  EVERY_STORY_MS,
);

/** Shows each story in turn on one page. */
async function* eachStory(page: Page) {
  await page.locator('.page').waitFor();
  for (const story of entries.filter(({ type }) => type === 'story')) {
    await tell(page, 'setCurrentStory', { storyId: story.id, viewMode: 'story' });
    yield story;
  }
}

test(
  'every story can be read at 320 px with text up to 200%, in every language',
  async () => {
    const page = await openStory('checkout-states--qris');
    await page.setViewportSize({ width: 320, height: 640 });
    const browser = await page.context().newCDPSession(page);
    await browser.send('Page.setFontSizes', { fontSizes: { standard: 32 } });
    await page.evaluate(`window.readingFaults = ${readingFaults}`);
    expect(await page.evaluate('getComputedStyle(document.documentElement).fontSize')).toBe('32px');

    const faults: string[] = [];
    for await (const { id } of eachStory(page)) {
      const found = await page.locator('.page').evaluate(async (shop: HTMLElement) => {
        const found = [];
        const drawn = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
        for (const lang of ['id', 'ar', 'pt-BR', 'en']) {
          for (const size of ['16px', '21px', '26px', 'medium']) {
            shop.lang = lang;
            shop.style.setProperty('--pay-font-size', size);
            await drawn();
            found.push(...(window as any).readingFaults().map((f) => `${lang}, ${size}: ${f}`));
          }
        }
        return found;
      });
      // The staff's list has long references and words, which wrap at this size. None may be cut off.
      const counts = (fault) => !(id.includes('pay-payments') && fault.endsWith('is broken'));
      faults.push(...found.filter(counts).map((fault) => `${id}, ${fault}`));
    }
    expect(faults).toEqual([]);

    // A clean result counts only if the check can see into the shadow roots.
    await tell(page, 'setCurrentStory', { storyId: 'checkout-states--receipt', viewMode: 'story' });
    await page.addStyleTag({
      content: '::part(heading) { font-size: 3em } ::part(button) { width: 20em }',
    });
    const seen = (await page.evaluate(readingFaults)).join();
    for (const fault of ['is broken', 'sticks out', 'larger than']) expect(seen).toContain(fault);
  },
  EVERY_STORY_MS,
);

/** Does a bundler's part: the package's entries by their names, for a page's own modules. */
async function importMap() {
  const names = ['', '/mock', '/locales/ar', '/locales/pt-BR'].map((path) => `pay-elements${path}`);
  await build({
    entryPoints: names.map((name) => ({ in: name, out: name })),
    absWorkingDir: root,
    outdir: join(folder, 'package'),
    bundle: true,
    splitting: true,
    format: 'esm',
  });
  const imports = Object.fromEntries(names.map((name) => [name, `/package/${name}.js`]));
  return `<script type="importmap">${JSON.stringify({ imports })}</script>`;
}

test(
  "every story's code, pasted in an empty page, shows what the story shows",
  async () => {
    const head = `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">${await importMap()}`;
    const page = await openStory('checkout-states--qris');
    await page.locator('.page').waitFor();
    await page.evaluate(() => {
      const codes = ((window as any).codes = {});
      (window as any).__STORYBOOK_ADDONS_CHANNEL__.on(
        'storybook/docs/snippet-rendered',
        ({ id, source }) => (codes[id] = source),
      );
    });
    const shop = await open('index.json');
    // Each mock session has ids and times of its own.
    const wording = (text: string) => text.replace(/\S*\d\S*/g, '#');

    for await (const { id, title, tags } of eachStory(page)) {
      const code = await (await page.waitForFunction((id) => window['codes'][id], id)).jsonValue();
      expect(code, id).not.toContain('mock-controls');
      // The staff's list has no mock, so its code needs a server and a token.
      if (title.endsWith('pay-payments')) continue;
      await writeFile(join(folder, `${id}.html`), `${head}<body>${code}`);
      await shop.goto(new URL(`${id}.html`, page.url()).href);
      const pasted = expect.poll(async () => wording(await drawnText(shop, 'body')), {
        message: id,
      });
      // The code stops short of a story's taps, and has one of a brand's four checkouts.
      if (tags.includes('play-fn') || title === 'Brand themes') await pasted.toMatch(/\S/);
      else await pasted.toBe(wording(await drawnText(page)));
    }

    await shop.goto(new URL('brand-themes--roastery.html', page.url()).href);
    await pick(shop, 'QRIS');
    expect(parseQris((await scan(shop))!)).toMatchObject({ amount: '150000' });
    const link = shop.getByText('Change method');
    expect(await link.evaluate((link) => getComputedStyle(link).color)).toBe('rgb(111, 52, 20)');
    await shop.goto(new URL('elements-pay-dialog--from-a-button.html', page.url()).href);
    await press(shop, 'Pay now');
    await see(shop, 'Choose how to pay');
  },
  EVERY_STORY_MS,
);

test('Copy gives that code, in the Code panel and on a docs page', async () => {
  const page = await open('?path=/story/checkout-declines--declined', {
    width: 1500,
    height: 1000,
  });
  await page.context().grantPermissions(['clipboard-read', 'clipboard-write']);
  const copied = () => page.evaluate(() => navigator.clipboard.readText());
  await page.getByRole('tab', { name: 'Code' }).click();
  await page.getByText('mockSession').first().waitFor();
  await page.getByRole('button', { name: 'Copy', exact: true }).click();
  await expect.poll(copied).toContain("session.fail('declined');");

  await page.goto(new URL('iframe.html?id=elements-pay-dialog--docs', page.url()).href);
  await page.getByRole('button', { name: 'Copy code' }).first().click();
  await expect.poll(copied).toMatch(/<pay-dialog lang="en" open>[^]*element.connection = session/);
});

test('every element has a docs page, made from the manifest', async () => {
  const pages = entries.filter(({ type }) => type === 'docs');
  expect(pages).toHaveLength(9);
  const page = await openStory('checkout-states--qris');
  await page.locator('.page').waitFor();
  for (const { id, title } of pages) {
    const message = JSON.stringify({ storyId: id, viewMode: 'docs' });
    await page.evaluate(`__STORYBOOK_ADDONS_CHANNEL__.emit('setCurrentStory', ${message})`);
    await page.getByRole('heading', { level: 1, name: title.split('/').at(-1) }).waitFor();
    const described = title.endsWith('pay-payments')
      ? /^token$/
      : 'A new version of the session arrived.';
    await page.getByText(described).first().waitFor();
  }
});

test('the whole checkout plays with no server, and the toolbar keeps its place', async () => {
  const page = await openStory('checkout-playable--whole-checkout');
  await pick(page, 'QRIS');
  expect(parseQris((await scan(page))!)).toMatchObject({ amount: '150000', dynamic: true });
  await press(page, 'Decline');
  await pick(page, 'BCA');
  await page.getByRole('button', { name: 'Copy: Virtual account number' }).waitFor();
  await press(page, 'Go offline');
  await press(page, 'Pay');
  await press(page, 'Go online');
  await seePaid(page);

  const card = page.locator('pay-checkout [part=base]').first();
  const look = () =>
    card.evaluate((element) => {
      const { direction, backgroundColor } = getComputedStyle(element);
      return { lang: element.getAttribute('lang'), direction, backgroundColor };
    });
  const before = await look();
  await tell(page, 'updateGlobals', { globals: { lang: 'id', dir: 'rtl', theme: 'dark' } });
  await expect.poll(look).toMatchObject({ lang: 'id', direction: 'rtl' });
  expect((await look()).backgroundColor).not.toBe(before.backgroundColor);
  expect(await page.locator('pay-checkout').getAttribute('status')).toBe('paid');
});

test("Google Pay's stand-in leads to a payment", async () => {
  const page = await openStory('flows-google-pay--button');
  await press(page, 'Google Pay (stand-in)');
  await press(page, 'Use Visa •••• 1111');
  await see(page, 'Checking your payment');
  await press(page, 'Pay');
  await seePaid(page);
});

test('the manager has the toolbar, the controls and the a11y panel', async () => {
  const page = await open('?path=/story/checkout-states--qris', { width: 1500, height: 1000 });
  const frame = page.frameLocator('#storybook-preview-iframe');
  await page.locator('#control-amount').fill('99000');
  await frame
    .getByText(/99[.,]000/)
    .first()
    .waitFor();
  await page.locator('#control---pay-accent').fill('#aa0055');
  await expect
    .poll(() => frame.getByText('Change method').evaluate((link) => getComputedStyle(link).color))
    .toBe('rgb(170, 0, 85)');
  await page.getByRole('tab', { name: /Accessibility/ }).waitFor();
  await page
    .getByRole('button', { name: /Language/ })
    .filter({ hasText: 'English' })
    .click();
  await page.getByText('Bahasa Indonesia').click();
  await frame
    .getByText(/Rp\s99\.000/)
    .first()
    .waitFor();
});

test('the brand themes are made of tokens alone', async () => {
  const css = await readFile(join(root, 'stories/brands.css'), 'utf8');
  const properties = [...css.matchAll(/^ +([\w-]+):/gm)].map(([, name]) => name);
  expect(properties.filter((name) => !/^--(pay-|page$)/.test(name))).toEqual([]);
  expect(css.match(/^[^\s/].*(?= \{)/gm)).toEqual([
    '.brand-roastery',
    '.brand-arcade',
    '.brand-blossom',
  ]);
});
