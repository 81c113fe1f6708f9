import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { installTool, root } from '../../scripts/tools.mjs';
import { bundle, REACT_18, record, runNode } from '../frameworks/support.js';
import { useShop } from './pages/shop.js';
import { scan } from './support/browser.js';

const shop = useShop();

const REACT = {
  app: `import { createElement as h, StrictMode } from 'react';
    import { PayEmbed } from 'pay-elements/react';
    const app = (html) => h(StrictMode, {}, h(PayEmbed, { html, onPaySuccess: () => told.push('paid') }));`,
  server: `import { renderToString } from 'react-dom/server';
    console.log(renderToString(app(process.argv[2])));`,
  client: `import { flushSync } from 'react-dom';
    import { createRoot, hydrateRoot } from 'react-dom/client';
    let root;
    window.show = (box, html) => {
      if (!root && box.firstChild) root = hydrateRoot(box, app(html));
      else flushSync(() => (root ??= createRoot(box)).render(app(html)));
    };`,
};
const VUE = {
  app: `import { createApp, createSSRApp, h, nextTick, ref } from 'vue';
    import { PayEmbed } from 'pay-elements/vue';
    const shown = ref();
    const app = () => h(PayEmbed, { html: shown.value, onPaySuccess: () => told.push('paid') });`,
  server: `import { renderToString } from 'vue/server-renderer';
    shown.value = process.argv[2];
    renderToString(createSSRApp(app)).then(console.log);`,
  client: `let mounted;
    window.show = (box, html) => {
      shown.value = html;
      if (!mounted) (box.firstChild ? createSSRApp : createApp)(app).mount(box);
      mounted = true;
      return nextTick();
    };`,
};
const APPS = { 'React 18': REACT, 'React 19': REACT, Vue: VUE };
const define = {
  __VUE_OPTIONS_API__: 'true',
  __VUE_PROD_DEVTOOLS__: 'false',
  __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: 'true',
};

function react18() {
  const modules = join(installTool('react-18', REACT_18).folder, 'node_modules');
  return { react: join(modules, 'react'), 'react-dom': join(modules, 'react-dom') };
}

describe.each(Object.entries(APPS))('<PayEmbed> in %s', (name, { app, server, client }) => {
  function build(contents: string, platform?: 'node') {
    const alias = name === 'React 18' ? react18() : {};
    return bundle({ stdin: { contents, resolveDir: root }, platform, define, alias });
  }

  async function open(rendered: string) {
    const page = await shop.open(
      `<div id="app">${rendered}</div>`,
      '<meta charset="utf-8"><link rel="icon" href="data:,">',
    );
    return {
      page,
      ...record(page),
      load: async () =>
        page.addScriptTag({ content: await build(`window.told = [];${app}${client}`) }),
      show: (html: string) =>
        page.evaluate(`show(document.querySelector('#app'), ${JSON.stringify(html)})`),
      told: () => page.evaluate('told'),
    };
  }

  test('shows the QR before the app, and tells of a payment made before it hydrated', async () => {
    const order = await shop.order('qris');
    const html = await shop.embed(order);
    const { stdout, stderr } = await runNode(['-', html], await build(app + server, 'node'));
    expect(stderr).toBe('');
    const { page, load, show, told, warnings } = await open(stdout.trim());
    expect(await scan(page)).toBe((await shop.paymentOf(order)).code);
    expect(await page.evaluate(() => !!customElements.get('pay-checkout'))).toBe(false);

    await load();
    await shop.scanAndPay(page, order);
    await show(html);
    await expect.poll(told).toEqual(['paid']);
    expect(warnings).toEqual([]);
  });

  test('works when rendered in the browser, with its language', async () => {
    const order = await shop.order('qris');
    const { page, load, show, told, warnings } = await open('');
    await load();
    await show(await shop.embed(order, { lang: 'ar' }));
    await page.waitForSelector('pay-qris .root[lang=ar]');
    await shop.scanAndPay(page, order);
    expect(await told()).toEqual(['paid']);
    expect(warnings).toEqual([]);
  });

  test('keeps its element when the server renders the session again, and not for another', async () => {
    const order = await shop.order('qris');
    const { page, load, show, told, warnings } = await open('');
    await load();
    await show(await shop.embed(order));
    const element = (await page.$('pay-checkout'))!;
    const isKept = () => element.evaluate(({ isConnected }) => isConnected);
    await shop.scanAndPay(page, order);
    await show(await shop.embed(order));
    expect(await isKept()).toBe(true);
    expect(await told()).toEqual(['paid']);

    await show(await shop.embed(order, { theme: 'dark' }));
    expect(await isKept()).toBe(false);
    const next = await shop.order('qris');
    await show(await shop.embed(next, { theme: 'dark' }));
    await shop.scanAndPay(page, next);
    expect(warnings).toEqual([]);
  });
});

test('a server that is bundled into one file still draws the step', async () => {
  const contents = `
    import { simulated } from 'pay-elements/sandbox';
    import { createPayServer } from 'pay-elements/server';
    import { sqlite } from 'pay-elements/stores/sqlite';
    const providers = [await simulated('midtrans')];
    const options = { publicUrl: 'http://127.0.0.1/pay', providers, onEvent() {} };
    const pay = await createPayServer({ ...options, store: sqlite(':memory:') });
    const { id } = await pay.createSession({ orderId: 'A', amount: 150000, currency: 'IDR' });
    await pay.startAttempt(id, { method: 'qris' });
    process.stdout.write(await pay.embed(id, { lang: 'ar' }), () => process.exit());`;
  const stdin = { contents, resolveDir: root };
  const code = await bundle({
    stdin,
    platform: 'node',
    format: 'esm',
    minify: true,
    external: ['libsql'],
  });
  const { stdout, stderr } = await runNode(['--input-type=module', '-'], code);
  expect(stderr).toBe('');
  expect(stdout).toMatch(/lang="ar" dir="rtl".*part="qr"/);
});
