import { xendit, type XenditOptions } from 'pay-elements/providers/xendit';
import { startSandbox, type Sandbox } from 'pay-elements/sandbox';
import { createPayServer, type Provider } from 'pay-elements/server';
import { sqlite } from 'pay-elements/stores/sqlite';
import { onTestFinished } from 'vitest';

const PUBLIC_URL = 'https://shop.example/pay';

type Tamper = (line: string, body: any) => unknown;

/** A server on one simulator, with a clock and jobs that only the test moves. */
export async function openShopWith(
  makeProvider: (sandbox: Sandbox, fetch: typeof globalThis.fetch) => Provider,
) {
  let now = Date.parse('2026-06-01T03:00:00Z');
  let orders = 0;
  let tamper: Tamper | undefined;
  const clock = () => now;
  const events: any[] = [];
  const sent: { line: string; body: any }[] = [];
  const sandbox = await startSandbox({ clock, deliver: (request) => pay.fetch(request) });
  const provider = makeProvider(sandbox, async (url, init) => {
    const line = `${init?.method} ${new URL(String(url)).pathname.replace(/^\/\w+/, '')}`;
    sent.push({ line, body: init?.body && JSON.parse(String(init.body)) });
    const reply = await sandbox.fetch(url, init);
    if (!tamper || !reply.ok) return reply;
    const body = await reply.json();
    const changed = tamper(line, body) ?? body;
    return changed instanceof Response ? changed : Response.json(changed, { status: reply.status });
  });
  const pay = await createPayServer({
    publicUrl: PUBLIC_URL,
    providers: [provider],
    store: sqlite(':memory:'),
    jobs: 'manual',
    clock,
    onEvent: (event) => void events.push(event),
  });
  sandbox.connect(PUBLIC_URL);
  onTestFinished(async () => {
    await sandbox.close();
    await pay.close();
  });

  async function settle(afterMs = 0) {
    now += afterMs;
    for (let round = 0; round < 3; round++) {
      await sandbox.idle();
      await pay.runJobs();
    }
  }

  const open = (input: object = {}) =>
    pay.createSession({ orderId: `INV-${++orders}`, amount: 150000, currency: 'IDR', ...input });

  async function session(id: string) {
    await settle();
    return (await pay.getSession(id))!;
  }

  async function start(method: string, input: object = {}, details?: object) {
    const { id, token } = await open(input);
    const view = await pay.startAttempt(id, { method, details });
    const { reference } = (await pay.getSession(id))!.attempts.at(-1)!;
    return { id, token, view, reference, action: view.attempt?.action as any };
  }

  return {
    pay,
    sandbox,
    provider,
    events,
    sent,
    settle,
    open,
    start,
    session,
    types: () => events.map(({ type, reason }) => (reason ? `${type}:${reason}` : type)),
    lastBody: (line: string) => sent.findLast((call) => call.line === line)?.body,
    /** Rewrites the provider's successful replies from now on. */
    tamper: (change?: Tamper) => void (tamper = change),
  };
}

export function openShop(options = (sandbox: Sandbox): XenditOptions => sandbox.xendit) {
  return openShopWith((sandbox, fetch) => xendit({ ...options(sandbox), fetch }));
}
