import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import type { Page } from 'playwright';
import { describe, expect, test } from 'vitest';
import { overflowing, PHONE, press, seePaid } from '../support/browser.js';
import { checkout, choose, SCRIPT, useShop } from './shop.js';

const shop = useShop();
const SMALL = { viewport: { width: 320, height: 568 }, reducedMotion: 'reduce' } as const;

const payButton = ({ token }) =>
  `<button id="pay" onclick="PayElements.open({ token: '${token}' }).then((result) => window.after?.(result))">Pay now</button>`;
const dialog = (page: Page) => page.locator('[part=dialog]');
const closed = (page: Page) => dialog(page).waitFor({ state: 'hidden' });
const at = (page: Page, path: string) => expect.poll(() => page.url()).toBe(shop.origin() + path);
// Put off, since leaving the page may otherwise cut off the call's own answer.
const back = (page: Page) => page.evaluate(() => void setTimeout(() => history.back()));
const read = (page: Page, expression: string): Promise<any> => page.evaluate(expression);

async function open(page: Page) {
  await page.click('#pay');
  await dialog(page).locator('[part~=amount]').first().waitFor();
}

describe('the history', () => {
  /** Comes from a cart to a page with a router, which notes each route that it is asked to draw. */
  async function arrive(script = '', scripts = SCRIPT) {
    const order = await shop.order('qris');
    const cart = shop.publish('Cart');
    shop.files.set('/thanks', 'Thanks');
    const path = shop.publish(`${scripts}${payButton(order)}<script>
      if (!history.state) history.replaceState({ route: 'order' }, '');
      drawn = [];
      onpopstate = ({ state }) => drawn.push(state);
      ${script}</script>`);
    const page = await shop.newPage();
    await page.goto(cart);
    await page.goto(path);
    await open(page);
    return { page, order, cart, path };
  }

  test.each([
    ['', SCRIPT],
    [' with the script loaded twice', SCRIPT + SCRIPT],
  ])('Back closes the dialog unheard by the router, and then leaves%s', async (_, scripts) => {
    const { page, cart, path } = await arrive('after = ({ status }) => (result = status)', scripts);
    await back(page);
    await closed(page);
    expect(await read(page, '[location.pathname, history.state, drawn, result]')).toEqual([
      path,
      { route: 'order' },
      [],
      'open',
    ]);
    await back(page);
    await at(page, cart);
  });

  test('closed in other ways, however often, one Back leaves the page', async () => {
    const { page, cart } = await arrive();
    const length = await read(page, 'history.length');
    await press(page, 'Close');
    await open(page);
    await page.keyboard.press('Escape');
    await open(page);
    await page.evaluate(() => document.querySelector('pay-dialog')!.remove());
    expect(await read(page, '[history.length, history.state, drawn]')).toEqual([
      length,
      { route: 'order' },
      [],
    ]);
    await back(page);
    await at(page, cart);
  });

  test('Forward opens nothing, and Back still closes the next dialog', async () => {
    const { page, path } = await arrive();
    await back(page);
    await closed(page);
    await page.goForward();
    expect(await dialog(page).count()).toBe(0);
    await open(page);
    await back(page);
    await closed(page);
    await at(page, path);
  });

  test('Back closes it on a page that a router came to again, in a full history', async () => {
    const { page, path } = await arrive(`for (let n = 0; n < 60; n++) history.pushState({}, '')`);
    await press(page, 'Close');
    await read(page, `['/cart', '${path}'].forEach((to) => history.pushState({}, '', to))`);
    await open(page);
    await back(page);
    await closed(page);
    await at(page, path);
  });

  test('after a reload, one Back leaves the page', async () => {
    const { page, cart } = await arrive();
    await page.reload();
    expect(await read(page, 'history.state')).toEqual({ route: 'order' });
    await back(page);
    await at(page, cart);
  });

  const PUSH = `history.pushState({ route: 'thanks' }, '', '/thanks')`;
  const NAVIGATIONS = [
    [`location.assign('/thanks')`, 'adds'],
    [`location.replace('/thanks')`, 'replaces'],
    [PUSH, 'adds'],
    [`setTimeout(() => ${PUSH}, 2)`, 'adds'],
    [PUSH.replace('push', 'replace'), 'replaces'],
  ];
  const closeOnSuccess = (navigate: string) => `addEventListener('pay-success', () => {
    document.querySelector('pay-dialog').open = false; ${navigate} })`;

  describe.each(['pay-success', 'pay-close'])('a handler of %s', (event) => {
    test.each(NAVIGATIONS)('keeps its %s', async (navigate, effect) => {
      const { page, order, cart, path } = await arrive(
        event === 'pay-close' ? `after = () => ${navigate}` : closeOnSuccess(navigate),
      );
      await page.locator('[part=qr]').waitFor();
      await shop.settle(order);
      if (event === 'pay-close') await press(page, 'Done');
      await at(page, '/thanks');
      await page.waitForLoadState();
      for (const earlier of effect === 'adds' ? [path, cart] : [cart]) {
        await back(page);
        await at(page, earlier);
        await page.waitForLoadState();
      }
    });
  });

  test('a handler of pay-close that goes back reaches the page before', async () => {
    const { page, cart } = await arrive('after = () => history.back()');
    await press(page, 'Close');
    await at(page, cart);
  });

  test('opens in a frame with no origin of its own', async () => {
    const inner = shop.publish(SCRIPT + payButton(await shop.order('qris')));
    const page = await shop.open(`<iframe sandbox="allow-scripts" src="${inner}"></iframe>`);
    const frame = page.frameLocator('iframe');
    await frame.locator('#pay').click();
    await frame.locator('[part=close-button]').click();
    await frame.locator('pay-dialog').waitFor({ state: 'detached' });
  });
});

describe('the guide’s recipe for wallets', () => {
  const [, recipe] = /## Coming back from a wallet.*?```html\n(.*?)```/s.exec(
    readFileSync('docs/reference/page.md', 'utf8'),
  )!;

  async function leaveForWallet() {
    const path = `/orders/${randomUUID()}`;
    const { token } = await shop.pay.createSession({
      orderId: path,
      amount: 150000,
      currency: 'IDR',
      methods: ['gopay', 'qris'],
      returnUrl: shop.origin() + path,
    });
    shop.files.set(path, shop.files.get(shop.publish(recipe.replace('…', token)))!);
    shop.files.set('/thanks', 'Thanks');
    const page = await shop.newPage({ ...PHONE, userAgent: 'Android Mobile' });
    await page.goto(path);
    await page.locator('pay-dialog[status=open]').waitFor({ state: 'attached' });
    await press(page, 'Pay now');
    await choose(page, 'gopay');
    await page.getByRole('link', { name: 'Continue to GoPay' }).click();
    await page.getByRole('button', { name: 'Pay', exact: true }).waitFor();
    return { page, path };
  }

  test('shows the receipt in whichever browser the wallet returns to', async () => {
    const { page } = await leaveForWallet();
    const other = await shop.newPage(PHONE);
    await other.goto(page.url());
    await press(other, 'Pay');
    await seePaid(other);
    await press(other, 'Done');
    await at(other, '/thanks');
  });

  test('shows the waiting payment to a buyer who goes back from the wallet', async () => {
    const { page, path } = await leaveForWallet();
    await page.goBack();
    await page.getByRole('link', { name: 'Continue to GoPay' }).waitFor();
    await back(page);
    await closed(page);
    await at(page, path);
  });
});

describe('scrolling', () => {
  test.each([
    '',
    'html,body{height:100%} body{overflow-x:hidden}',
    'html,body{height:100%;overflow-x:hidden}',
    'html{overflow-y:scroll} body{height:100vh}',
    'body{height:100vh;overflow:auto!important}',
    'html{height:100%;overflow:hidden} body{height:100%;overflow:auto}',
  ])('the page stays where it is, and scrolls again afterwards: %s', async (css) => {
    const filler = '<p style="height:2000px"></p>';
    const page = await shop.open(
      `<style>${css}</style>${SCRIPT}${filler}${payButton(await shop.order('qris'))}${filler}`,
    );
    const top = () => read(page, 'pay.getBoundingClientRect().top');
    await page.locator('#pay').scrollIntoViewIfNeeded();
    const before = await top();
    for (const close of [() => press(page, 'Close'), () => back(page)]) {
      await open(page);
      await page.mouse.move(5, 5);
      await page.mouse.wheel(0, 300);
      await page.locator('[part=close-button]').hover();
      expect(await top()).toBe(before);
      await close();
      await closed(page);
      expect(await top()).toBe(before);
    }
    await page.mouse.wheel(0, 300);
    await expect.poll(top).toBe(before - 300);
  });

  test('the keyboard scrolls the dialog as it opens', async () => {
    const page = await shop.open(SCRIPT + payButton(await shop.order('va_bca')), undefined, SMALL);
    await open(page);
    await page.locator('[part=channel]').first().waitFor();
    await page.keyboard.press('PageDown');
    await expect.poll(() => scrolled(page)).toBeGreaterThan(0);
  });

  test.each([16, 32])('Done is in sight at 320×568, with text of %i px', async (size) => {
    const order = await shop.order('qris');
    const style = `<style>pay-dialog{--pay-font-size:${size}px}</style>`;
    const page = await shop.open(SCRIPT + style + payButton(order), undefined, SMALL);
    await open(page);
    await page.locator('[part=qr]').waitFor();
    await shop.settle(order);
    await seePaid(page);
    const { y, height } = (await page.locator('[part~=done-button]').boundingBox())!;
    expect(y + height).toBeLessThanOrEqual(568);
    expect(await overflowing(page)).toEqual([]);
  });
});

const scrolled = (page: Page) =>
  page.locator('pay-dialog .body').evaluate((body) => body.scrollTop);

describe('with a shop’s own modal', () => {
  /** What Radix does to a page while its modal is open. It knows only the light DOM. */
  const inModal = (content: string) => `${SCRIPT}
    <div id="modal" role="dialog" style="pointer-events:auto">${content}</div><a href="/">Behind</a>
    <script>
      document.body.style.cssText = 'pointer-events:none;overflow:hidden';
      const dismiss = () => { modal.hidden = true; document.body.style.cssText = ''; };
      const outside = (act) => (event) => modal.contains(event.target) || act(event);
      document.addEventListener('pointerdown', outside(dismiss));
      for (const type of ['wheel', 'touchmove']) {
        document.addEventListener(type, (event) => modal.hidden || event.preventDefault(), { passive: false });
      }
      document.addEventListener('keydown', (event) => {
        if (event.key === 'Escape') event.preventDefault(), dismiss();
      }, true);
      modal.addEventListener('keydown', (event) => {
        const stops = [...modal.querySelectorAll('*')].filter((element) => element.tabIndex >= 0);
        const [from, to] = event.shiftKey ? [stops[0], stops.at(-1)] : [stops.at(-1), stops[0]];
        if (event.key === 'Tab' && document.activeElement === from) event.preventDefault(), to.focus();
      });
    </script>`;

  test('the dialog takes clicks, the wheel and Escape, and the modal stays', async () => {
    const order = await shop.order('qris', 'va_bca');
    const page = await shop.open(inModal(payButton(order)), undefined, SMALL);
    await open(page);
    await choose(page, 'va_bca');
    await page.locator('[part=number] span').first().hover();
    await page.mouse.wheel(0, 200);
    await expect.poll(() => scrolled(page)).toBeGreaterThan(0);
    await page.keyboard.press('Escape');
    await closed(page);
    expect(await read(page, '[modal.hidden, document.activeElement.id]')).toEqual([false, 'pay']);
    await page.keyboard.press('Escape');
    expect(await read(page, 'modal.hidden')).toBe(true);
  });

  test('the page is not left locked by a modal that closes first', async () => {
    const page = await shop.open(inModal(payButton(await shop.order('qris'))));
    await open(page);
    await read(page, 'dismiss()');
    await press(page, 'Close');
    expect(await read(page, 'getComputedStyle(document.body).overflow')).toBe('visible');
  });

  test('what the shop slots into the dialog still sends its events to the page', async () => {
    const { token } = await shop.order('qris');
    const page =
      await shop.open(`${SCRIPT}<pay-dialog open token="${token}"><b>Help</b></pay-dialog>
      <script>document.onpointerdown = ({ target }) => (pressed = target.localName)</script>`);
    await page.getByText('Help', { exact: true }).click();
    expect(await read(page, 'pressed')).toBe('b');
  });

  test.each(['Tab', 'Shift+Tab'])('%s goes through a checkout in it, and round', async (key) => {
    const order = await shop.order('va_bca');
    const page = await shop.open(
      inModal(`${checkout(order)}<button id="shut">Close</button><pay-dialog></pay-dialog>`),
    );
    await page.locator('[part=channel]').first().waitFor();
    await page.focus('#shut');
    const stops: string[] = [];
    while (stops.at(-1) !== 'shut' && stops.length < 20) {
      await page.keyboard.press(key);
      const focused = page.locator(':focus').last();
      stops.push(await focused.evaluate(({ id, part, localName }) => id || part[0] || localName));
    }
    const inOrder = key === 'Tab' ? stops.slice(0, -1) : stops.slice(0, -1).reverse();
    expect(inOrder.join(' ')).toMatch(/^pay-checkout (copy-button ){2}(summary ){3}button button$/);
  });

  test('outside a modal, a checkout is no tab stop itself', async () => {
    const page = await shop.open(SCRIPT + checkout(await shop.order('qris', 'va_bca')));
    await page.getByRole('radio').first().waitFor();
    expect(await page.getAttribute('pay-checkout', 'tabindex')).toBeNull();
  });
});
