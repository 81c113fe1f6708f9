import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { midtrans } from 'pay-elements/providers/midtrans';
import { xendit } from 'pay-elements/providers/xendit';
import { startSandbox } from 'pay-elements/sandbox';
import {
  createPayServer,
  type EmbedOptions,
  type FullPayServer,
  type Provider,
} from 'pay-elements/server';
import { sqlite } from 'pay-elements/stores/sqlite';
import {
  chromium,
  type Browser,
  type BrowserContextOptions,
  type Frame,
  type Page,
} from 'playwright';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { chromiumLaunchOptions } from '../../../scripts/chromium.mjs';
import { REAL_SDK, serveMockSdk } from '../../providers/xendit-mock-sdk.js';
import { readQr } from '../support/read-qr.mjs';

type Order = { id: string; token: string };
type Place = Page | Frame;

const MOCK_SDK = `${REAL_SDK}\n;Xendit.XenditComponents = Xendit.XenditComponentsTest;`;

export const SCRIPT = '<script src="/assets/pay-elements.js"></script>';
export const built = (file: string) => readFileSync(`dist/${file}`, 'utf8');
export const library = (path: string) => `<script src="/node_modules/${path}"></script>`;
export const checkout = ({ token }: Order, attributes = '') =>
  `<pay-checkout token="${token}" ${attributes}></pay-checkout>`;

export const choose = (place: Place, method: string) => place.click(`button[value=${method}]`);
export const reaches = (place: Place, status: string) =>
  place.waitForSelector(`pay-checkout[status=${status}]`);
/** The details of the events of one type, as `pay-error` or `pay-success`, since the page loaded. */
export const heard = (place: Place, type: string): Promise<any[]> =>
  place.evaluate((type) => (window as any).heard[type], type);

function noteEvents() {
  const heard = ((window as any).heard = { 'pay-error': [], 'pay-success': [] });
  for (const type in heard) addEventListener(type, (event: any) => heard[type].push(event.detail));
}

/** A shop with its pages, the built scripts and the pay server on one origin, and a browser. */
export class Shop {
  pay!: FullPayServer;
  sandbox!: Awaited<ReturnType<typeof startSandbox>>;
  browser!: Browser;
  port!: number;
  files = new Map<string, string | Buffer>();
  requests: IncomingMessage[] = [];
  /** What the pages threw. A test fails on any that it leaves here. */
  thrown: string[] = [];
  /** How far the server's and the providers' clocks have been put forward. */
  skippedMs = 0;
  /** Stands in front of everything, and says whether it has answered. */
  proxy?: (request: IncomingMessage, response: ServerResponse) => unknown;

  private server = createServer((request, response) => {
    this.requests.push(request);
    if (this.proxy?.(request, response)) return;
    const path = request.url!.split('?')[0]!;
    if (path.startsWith('/pay/')) return void this.pay.node(request, response);
    const body =
      this.files.get(path) ??
      (/^\/(assets|node_modules)\//.test(path) &&
        readFileSync(path.slice(1).replace(/^assets/, 'dist')));
    // No charset, so that a page must name its own, and its scripts are read in that.
    const type = path.endsWith('.js') ? 'text/javascript' : 'text/html';
    response.writeHead(body ? 200 : 404, { 'content-type': type }).end(body || '');
  });

  /** Any name under `.test` reaches the shop, as plain HTTP that a browser does not trust. */
  origin = (host = '127.0.0.1') => `http://${host}:${this.port}`;

  async start(
    allowed: string[],
    merchant?: { name: string; contactUrl: string },
    providers?: (sandbox: Shop['sandbox']) => Provider[],
  ) {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.port = (this.server.address() as AddressInfo).port;
    const clock = () => Date.now() + this.skippedMs;
    this.sandbox = await startSandbox({ clock });
    this.pay = await createPayServer({
      publicUrl: `${this.origin()}/pay`,
      // Midtrans has no `card` of its own, so that one is Xendit's widget.
      providers: providers?.(this.sandbox) ?? [
        midtrans({
          ...this.sandbox.midtrans,
          snap: true,
          googlePay: this.sandbox.midtrans.extras.googlePay,
        }),
        xendit(this.sandbox.xendit.withComponents),
      ],
      onEvent() {},
      clock,
      merchant,
      store: sqlite(':memory:'),
      allowedOrigins: allowed.map((host) => (host === 'null' ? host : this.origin(host))),
    });
    this.sandbox.connect(`${this.origin()}/pay`);
    const options = await chromiumLaunchOptions();
    const hosts = '--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1';
    this.browser = await chromium.launch({ ...options, args: [...(options.args ?? []), hosts] });
  }

  async reset() {
    await Promise.all(this.browser.contexts().map((context) => context.close()));
    this.proxy = undefined;
    this.requests = [];
    expect(this.thrown.splice(0)).toEqual([]);
  }

  async stop() {
    await this.browser?.close();
    await this.pay?.close();
    await this.sandbox?.close();
    this.server.close().closeAllConnections();
  }

  order = (...methods: string[]) =>
    this.pay.createSession({ orderId: randomUUID(), amount: 150000, currency: 'IDR', methods });

  /** On a busy machine the simulator may answer later than `pay.embed` waits. */
  async embed({ id }: Order, options?: EmbedOptions) {
    await this.pay.embed(id, options);
    await expect
      .poll(async () => (await this.pay.getView(id)).attempt?.status)
      .not.toBe('creating');
    return this.pay.embed(id, options);
  }

  paymentOf = async ({ id }: Order) =>
    this.sandbox.payment((await this.pay.getSession(id))!.attempt!.reference);

  settle = async (order: Order) => this.sandbox.pay((await this.paymentOf(order)).id);

  openStreams = async () => (await this.pay.stats()).openStreams;

  /** Serves a page, and gives its path. */
  publish(body: string, head = '<meta charset="utf-8">') {
    const path = `/${randomUUID()}`;
    const viewport = '<meta name="viewport" content="width=device-width">';
    this.files.set(
      path,
      `<!doctype html><html lang="en"><head>${head}${viewport}</head><body>${body}`,
    );
    return path;
  }

  async newPage(options?: BrowserContextOptions) {
    const viewport = { width: 800, height: 900 };
    const context = await this.browser.newContext({ baseURL: this.origin(), viewport, ...options });
    context.on('weberror', (fault) => this.thrown.push(String(fault.error())));
    await context.addInitScript(noteEvents);
    return context.newPage();
  }

  async open(body: string, head?: string, options?: BrowserContextOptions) {
    const page = await this.newPage(options);
    await page.goto(this.publish(body, head));
    return page;
  }

  /** Puts Xendit's own script, in its test mode, in the place of the simulator's. */
  async useRealXendit(page: Page) {
    await serveMockSdk(page);
    await page.route(this.sandbox.xendit.withComponents.components.scriptUrl, (route) =>
      route.fulfill({ contentType: 'text/javascript', body: MOCK_SDK }),
    );
  }

  /** Reads the code off the screen, pays it, and sees the page say so. */
  async scanAndPay(place: Place, order: Order) {
    const picture = await place.locator('[part=qr]').screenshot();
    expect(readQr(picture)).toBe((await this.paymentOf(order)).code);
    await this.settle(order);
    await reaches(place, 'paid');
  }
}

/** `allowed` are the hosts whose pages may call the routes from their own origin. */
export function useShop(...allowed: string[]) {
  const shop = new Shop();
  beforeAll(() => shop.start(allowed));
  afterEach(() => shop.reset());
  afterAll(() => shop.stop());
  return shop;
}
