import { once } from 'node:events';
import { createServer as createHttpServer } from 'node:http';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { midtrans } from 'pay-elements/providers/midtrans';
import { staticQris } from 'pay-elements/providers/static-qris';
import { startSandbox } from 'pay-elements/sandbox';
import { createPayServer, type FullPayServer, type Store } from 'pay-elements/server';
import type { BrowserContextOptions, Page } from 'playwright';
import { expect, onTestFinished } from 'vitest';

const portOf = (server): number => (server.address() as AddressInfo).port;

/** One device's network. A silent one keeps its sockets open, and what it swallows never arrives. */
async function openLine(pickPort: () => number) {
  const sockets = new Set<Socket>();
  const dead = new WeakSet<Socket>();
  let state: 'up' | 'cut' | 'silent' = 'up';
  const server = createServer((near) => {
    sockets.add(near.on('error', () => {}).on('close', () => sockets.delete(near)));
    if (state === 'cut') return void near.destroy();
    const far = connect(pickPort(), '127.0.0.1').on('error', () => {});
    const passes = () => (state === 'silent' && dead.add(near), !dead.has(near));
    near.on('data', (data) => passes() && far.write(data)).on('close', () => far.destroy());
    far
      .on('data', (data) => passes() && near.write(data))
      .on('close', () => passes() && near.end());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const set = (next: typeof state) => {
    state = next;
    if (next === 'cut') sockets.forEach((socket) => socket.destroy());
  };
  onTestFinished(() => (set('cut'), void server.close()));
  return { origin: `http://127.0.0.1:${portOf(server)}`, set };
}

/** Two instances of a shop on one database, each of which can be restarted, and tills in front of them. */
export async function openCounter(
  newStore: () => Store,
  openPage: (options?: BrowserContextOptions) => Promise<Page>,
) {
  const publicUrl = 'http://127.0.0.1/pay';
  const paidEvents = new Map<string, string>();
  let turn = 0;
  const sandbox = await startSandbox({ deliver: (request) => any().fetch(request) });
  sandbox.connect(publicUrl);
  const start = () =>
    createPayServer({
      publicUrl,
      store: newStore(),
      merchant: { name: 'Kopi Contoh' },
      providers: [midtrans(sandbox.midtrans), staticQris(sandbox.staticQris)],
      // A day's sales are rung up in minutes.
      limits: { requestsPerMinute: 10_000 },
      logger: { info() {}, warn() {}, error: (...given) => console.error(...given) },
      onEvent: ({ id, type, session }) => type === 'session.paid' && paidEvents.set(id, session.id),
    });
  const instances = [];
  for (let count = 0; count < 2; count++) {
    const instance = {
      pay: await start(),
      http: createHttpServer((request, response) => instance.pay.node(request, response)),
    };
    await once(instance.http.listen(0, '127.0.0.1'), 'listening');
    instances.push(instance);
  }
  const any = (): FullPayServer => instances[turn++ % 2].pay;
  onTestFinished(async () => {
    await sandbox.close();
    for (const { pay, http } of instances) {
      await pay.close();
      http.close().closeAllConnections();
    }
  });

  async function device(url: string, options?: BrowserContextOptions, prepare?: () => void) {
    let connections = 0;
    const line = await openLine(() => portOf(instances[connections++ % 2].http));
    const page = await openPage(options);
    if (prepare) await page.addInitScript(prepare);
    await page.goto(url.replace('http://127.0.0.1', line.origin));
    return Object.assign(page, { line });
  }

  async function till(
    name: string,
    options: { display?: object; cashier?: object; since?: Date } = {},
  ) {
    const grant = {
      by: 'cashier-1',
      display: name,
      since: options.since,
      can: ['confirm', 'refund'] as any,
    };
    const viewport = { width: 800, height: 480 };
    const display = await device(
      (await any().displayToken(name)).url,
      { viewport, ...options.display },
      () => {
        const note = (what: string) =>
          sessionStorage.setItem(what, `${Number(sessionStorage.getItem(what)) + 1}`);
        addEventListener('pay-success', () => note('successes'));
        AudioContext.prototype.resume = () => (note('chimes'), new Promise(() => {}));
      },
    );
    const cashier = await device((await any().staffToken(grant)).url, options.cashier);
    await display.getByText(/Welcome|Selamat datang/).waitFor();
    let sales = 0;

    async function ring(amount: number, terms = {}) {
      const orderId = `${name.toUpperCase()}-${String(++sales).padStart(4, '0')}`;
      const input = {
        orderId,
        amount,
        currency: 'IDR',
        methods: ['qris'],
        providers: ['midtrans'],
        display: name,
        ...terms,
      };
      const { id } = await any().createSession(input);
      const current = async () => (await any().getSession(id))!;
      return {
        id,
        orderId,
        amount,
        current,
        /** Waits until its code is on the display, and gives that code's reference. */
        async shown() {
          const price = amount.toLocaleString('id');
          await display
            .locator('pay-qris')
            .filter({ hasText: price })
            .locator('[part=qr]')
            .waitFor();
          expect(await display.locator('[part=sale]').innerText()).toContain(
            terms['description'] ?? orderId,
          );
          return (await current()).attempt!.reference;
        },
      };
    }
    const counted = (what: string) =>
      display.evaluate((what) => Number(sessionStorage.getItem(what)), what);
    return { name, display, cashier, ring, counted };
  }

  return {
    sandbox,
    any,
    till,
    paidEvents,
    /** As a deploy does: the new process takes over, and the old one's connections end. */
    async restart(at: number) {
      const instance = instances[at];
      const old = instance.pay;
      instance.pay = await start();
      await old.close();
      instance.http.closeAllConnections();
    },
  };
}
