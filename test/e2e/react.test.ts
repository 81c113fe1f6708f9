import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { installTool, root } from '../../scripts/tools.mjs';
import { bundle, fixture, REACT_18, record, resolve, runNode } from '../frameworks/support.js';
import { pick, press, qrCode, scan, seePaid, useBrowser } from './support/browser.js';
import { openPlainSite } from './support/plain-site.mjs';

const openPage = useBrowser();
let site: Awaited<ReturnType<typeof openPlainSite>>;
beforeAll(async () => void (site = await openPlainSite()));
afterAll(() => site?.close());

describe.each([18, 19])('React %i', (major) => {
  let modules: string;
  let client: string;
  let server: string;

  beforeAll(async () => {
    modules = join(major === 18 ? installTool('react-18', REACT_18).folder : root, 'node_modules');
    const alias = { react: join(modules, 'react'), 'react-dom': join(modules, 'react-dom') };
    client = await bundle({ entryPoints: [fixture('react/client.tsx')], alias });
    server = await bundle({ entryPoints: [fixture('react/server.tsx')], alias, platform: 'node' });
  });

  async function renderOnServer(...pages: object[]): Promise<string[]> {
    const { stdout, stderr } = await runNode(['-', JSON.stringify(pages)], server);
    expect(stderr).toBe('');
    return JSON.parse(stdout);
  }

  async function open(html = '') {
    const page = await openPage();
    const seen = record(page);
    await page.goto(site.publish(`<div id="app">${html}</div>`));
    await page.addScriptTag({ content: client });
    expect(await page.evaluate('reactVersion')).toMatch(new RegExp(`^${major}\\.`));
    const show = (props) => page.evaluate(`show(${JSON.stringify(props)})`);
    const output = () => page.locator('output').textContent();
    return { page, show, output, heard: () => page.evaluate('heard'), ...seen };
  }

  const propsFor = (page, { token }, more = {}) => ({
    page,
    token,
    endpoint: site.endpoint,
    ...more,
  });
  const pay = async (session) => site.sandbox.pay((await site.paymentOf(session)).reference);
  const attemptsOf = async ({ id }) => (await site.pay.getSession(id))!.attempts;

  test.each(['Checkout', 'OwnLayout'])(
    'StrictMode gives %s one connection and one attempt, and leaves nothing open',
    async (name) => {
      const session = await site.newSession({ methods: ['qris'] });
      const { page, show, output, heard, count, openCalls, warnings } = await open();
      await show(propsFor(name, session));
      expect(await scan(page)).toBe((await site.paymentOf(session)).code);
      await pay(session);
      await seePaid(page);
      await expect.poll(output).toBe(`${session.orderId} paid`);

      expect(await heard()).toEqual(
        name === 'Checkout' ? ['pay-action', 'pay-success'] : ['pay-success'],
      );
      expect(count('session/events')).toBe(1);
      expect(await attemptsOf(session)).toHaveLength(1);
      await show({ page: 'Empty' });
      await expect.poll(openCalls).toBe(0);
      expect(warnings).toEqual([]);
    },
  );

  test('a dialog opens by its prop, shows the same code again, and tells how it closed', async () => {
    const session = await site.newSession({ methods: ['qris', 'va_bca'] });
    const { page, show, output, heard, warnings } = await open();
    await show(propsFor('Dialog', session));
    await press(page, 'Pay now');
    await pick(page, 'QRIS');
    await qrCode(page).waitFor();
    await page.keyboard.press('Escape');
    await expect.poll(output).toBe('open');
    await press(page, 'Pay now');
    await qrCode(page).waitFor();
    await pay(session);
    await press(page, 'Done');
    await expect.poll(output).toBe('paid');
    expect(await heard()).toEqual(['pay-ready', 'pay-select']);
    expect(await attemptsOf(session)).toHaveLength(1);
    expect(warnings).toEqual([]);
  });

  test('an effect that StrictMode runs twice starts one attempt', async () => {
    const session = await site.newSession();
    const { show, output, count } = await open();
    await show(propsFor('HookOnly', session));
    await expect.poll(output).toMatch(/^\d+$/);
    expect(await output()).toBe((await site.paymentOf(session)).code);
    expect([count('session/events'), count('session/attempts')]).toEqual([1, 1]);
  });

  test('a server renders the layout and the view, and hydration is silent', async () => {
    const session = await site.newSession({ methods: ['qris'] });
    const view = await site.pay.getView(session.id);
    const looks = { kiosk: true, theme: 'dark', lang: 'en', id: 'till', className: 'wide' };
    const props = propsFor('Checkout', session, { view, ...looks });
    const [html] = await renderOnServer(props);
    for (const attribute of ['kiosk=', 'theme="dark"', 'lang="en"', 'id="till"', 'class="wide"']) {
      expect(html).toContain(` ${attribute}`);
    }
    expect(html).toContain(`${session.orderId} open`);
    expect(html).not.toContain(session.token);

    const { page, show, heard, count, warnings } = await open(html);
    const rendered = await page.$('pay-checkout');
    await show(props);
    await qrCode(page).waitFor();
    expect(await page.evaluate((node) => node === (window as any).element, rendered)).toBe(true);
    await pay(session);
    await seePaid(page);
    expect(await heard()).toEqual(['pay-action', 'pay-success']);
    expect(count('session/events')).toBe(1);
    expect(warnings).toEqual([]);
  });

  test('a server keeps nothing from one request for the next', async () => {
    const session = await site.newSession();
    const view = await site.pay.getView(session.id);
    const [, paid, bare] = await renderOnServer(
      propsFor('Checkout', session, { view }),
      propsFor('Checkout', session, { view: { ...view, status: 'paid' } }),
      propsFor('Checkout', session, { kiosk: false }),
    );
    expect(paid).toContain(`${session.orderId} paid`);
    expect(bare).toBe('<pay-checkout></pay-checkout><output>no view</output>');
  });

  test("a new token never shows the last sale's view", async () => {
    const [first, second] = [await site.newSession(), await site.newSession()];
    const { page, output } = await open();
    await page.evaluate(`window.view = ${JSON.stringify(await site.pay.getView(first.id))}`);
    const show = (session) =>
      page.evaluate(`show({ ...${JSON.stringify(propsFor('Checkout', session))}, view })`);
    await show(first);
    await expect.poll(output).toBe(`${first.orderId} open`);
    await page.context().setOffline(true);
    await show(second);
    await expect.poll(output).toBe('no view');
    await page.context().setOffline(false);
    await expect.poll(output).toBe(`${second.orderId} open`);
  });

  test('a kiosk follows its props as they come and go', async () => {
    const session = await site.newSession();
    const { page, show, warnings } = await open();
    const state = () => page.evaluate(`[element.hasAttribute('kiosk'), !!element.kiosk]`);
    for (const kiosk of [true, false, true, undefined]) {
      await show(propsFor('Checkout', session, { kiosk }));
      await expect.poll(state).toEqual([!!kiosk, !!kiosk]);
    }
    expect(warnings).toEqual([]);
  });

  test('props, events and refs are typed', async () => {
    const folder = await mkdtemp(join(tmpdir(), 'pay-react-types-'));
    onTestFinished(() => rm(folder, { recursive: true }));
    const types = join(modules, '@types/react');
    const compilerOptions = {
      strict: true,
      noEmit: true,
      skipLibCheck: true,
      module: 'NodeNext',
      jsx: 'react-jsx',
      paths: { react: [join(types, 'index.d.ts')], 'react/*': [join(types, '*.d.ts')] },
    };
    const files = [fixture('react/types.tsx')];
    await writeFile(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
    const result = await runNode([resolve('typescript/bin/tsc'), '-p', folder]);
    expect(result).toMatchObject({ code: 0, stdout: '' });
  });
});

test('a page that uses one wrapper holds no other element', async () => {
  const contents = `export { PayQris } from 'pay-elements/react';`;
  const code = await bundle({
    stdin: { contents, resolveDir: root },
    external: ['react'],
    format: 'esm',
  });
  expect([...code.matchAll(/define\("(pay-[\w-]+)"/g)].map(([, tag]) => tag)).toEqual(['pay-qris']);
});
