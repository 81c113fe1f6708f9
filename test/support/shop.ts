import { midtrans } from 'pay-elements/providers/midtrans';
import { startSandbox, type Sandbox } from 'pay-elements/sandbox';
import { createPayServer, type FullPayServer, type PayServerOptions } from 'pay-elements/server';
import { expect, onTestFinished } from 'vitest';
import { keptStore } from './kept-store.js';
import { schemaErrors } from './view-schema.js';

export { HOUR, MINUTE, SECOND } from './time.js';
export const PUBLIC_URL = 'http://127.0.0.1/pay';

type Options = Partial<PayServerOptions>;
type MakeOptions = Options | ((sandbox: Sandbox) => Options);

/**
 * The one way that tests build a shop: servers on one store and on the simulators, with a clock that
 * moves only when told and jobs that run only when asked. Webhooks go straight to the servers, in
 * turn. It starts no server and closes nothing by itself: most tests want `openShop`.
 */
export async function buildShop(options: MakeOptions = {}) {
  let now = Date.parse('2026-06-01T03:00:00Z');
  const clock = () => now;
  const events: any[] = [];
  const logs: any[] = [];
  const log = (level) => (fields, message) => logs.push({ level, message, ...fields });
  const kept = keptStore();
  const servers: FullPayServer[] = [];

  let webhooks = 0;
  const deliver = (request: Request) => servers[webhooks++ % servers.length].fetch(request);
  const sandbox = await startSandbox({ clock, deliver });
  const common = {
    publicUrl: PUBLIC_URL,
    providers: [midtrans(sandbox.midtrans)],
    store: kept.store,
    onEvent: (event) => events.push(event),
    logger: { info: log('info'), warn: log('warn'), error: log('error') },
    jobs: 'manual' as const,
    clock,
    ...(typeof options === 'function' ? options(sandbox) : options),
  };
  sandbox.connect(PUBLIC_URL);

  const shop = {
    pay: undefined as unknown as FullPayServer,
    servers,
    sandbox,
    store: kept.store,
    backUp: kept.backUp,
    events,
    logs,
    clock,
    types: () => events.map(({ type }) => type),
    logged: (pattern: RegExp) => logs.filter(({ message }) => pattern.test(message)),
    /** One more instance of the shop. */
    async another(more: Options = {}) {
      servers.push(await createPayServer({ ...common, ...more }));
      return servers.at(-1)!;
    },
    /** Starts `pay`, in the place of the one before it. */
    async restart(more?: Options) {
      await shop.stop();
      shop.pay = await shop.another(more);
    },
    async stop() {
      await shop.pay?.close();
      if (servers.includes(shop.pay)) servers.splice(servers.indexOf(shop.pay), 1);
    },
    /** Moves the clock, either way, and runs nothing. */
    jump: (ms: number) => void (now += ms),
    /** Runs all that is due on `pay`, and all that follows from it. */
    async settle() {
      do await sandbox.idle();
      while ((await shop.pay.runJobs()).ran > 0);
    },
    /** Moves the clock, in steps if given, and runs what falls due. */
    async advance(ms: number, step = ms) {
      for (let left = ms; left > 0; left -= step) {
        now += Math.min(step, left);
        await shop.settle();
      }
    },
    /** Dismisses what is open, and counts the orders that are then finished. */
    async pruneAll() {
      for (const { id, cases } of (await shop.pay.listSessions({ hasCases: true })).sessions) {
        const open = cases!.filter(({ resolution }) => !resolution);
        for (const each of open) await shop.pay.dismiss(id, { caseId: each.id });
      }
      now += 1;
      return shop.pay.prune({ olderThanDays: 0 });
    },
    async close() {
      await sandbox.close();
      for (const pay of servers) await pay.close();
      await kept.close();
    },
  };
  return shop;
}

/** A shop with one server running, and buyers to call it. It closes itself when the test ends. */
export async function openShop(options?: MakeOptions) {
  const shop = await buildShop(options);
  onTestFinished(shop.close);
  await shop.restart();

  let orders = 0;
  async function buyer(input = {}) {
    const session = await shop.pay.createSession({
      orderId: `INV-${++orders}`,
      amount: 150000,
      currency: 'IDR',
      ...input,
    });
    const request = (method, path, body?, headers = {}) =>
      shop.pay.fetch(
        new Request(PUBLIC_URL + path, {
          method,
          headers: { authorization: `Bearer ${session.token}`, ...headers },
          body: typeof body === 'string' ? body : JSON.stringify(body),
        }),
      );
    async function json(method, path, body?): Promise<any> {
      const response = await request(method, path, body);
      const answer = await response.json();
      if (response.ok) expect(schemaErrors(answer)).toEqual([]);
      return answer;
    }
    const current = async () => (await shop.pay.getSession(session.id))!;
    return {
      ...session,
      request,
      current,
      view: () => json('GET', '/session'),
      pick: (method, details?) => json('POST', '/session/attempts', { method, details }),
      refresh: () => json('POST', '/session/refresh'),
      reference: async () => (await current()).attempts.at(-1)!.reference,
    };
  }

  const calls = (pattern: RegExp) =>
    shop.sandbox.calls.filter(({ path }) => pattern.test(path)).length;
  return Object.assign(shop, { buyer, calls });
}

/** Reads a stream's views one at a time. */
export function viewsOf(response: Response) {
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  let text = '';
  return {
    async next(): Promise<any> {
      for (;;) {
        const frame = /event: session\ndata: (.*)\n\n/.exec(text);
        if (frame) {
          text = text.slice(frame.index + frame[0].length);
          return JSON.parse(frame[1]);
        }
        const { done, value } = await reader.read();
        if (done) return undefined;
        text += value;
      }
    },
    close: () => reader.cancel(),
  };
}
