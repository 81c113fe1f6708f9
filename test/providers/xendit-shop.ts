import { xendit, type XenditOptions } from 'pay-elements/providers/xendit';
import type { Sandbox } from 'pay-elements/sandbox';
import type { Provider } from 'pay-elements/server';
import { openShop as openBareShop } from '../support/shop.js';

const PUBLIC_URL = 'https://shop.example/pay';

type Tamper = (line: string, body: any) => unknown;

/** A shop with one provider, whose calls a test can read and whose replies it can rewrite. */
export async function openShopWith(
  makeProvider: (sandbox: Sandbox, fetch: typeof globalThis.fetch) => Provider,
) {
  let tamper: Tamper | undefined;
  const sent: { line: string; body: any }[] = [];

  function watchedFetch(sandbox: Sandbox): typeof fetch {
    return async (url, init) => {
      const line = `${init?.method} ${new URL(String(url)).pathname.replace(/^\/\w+/, '')}`;
      sent.push({ line, body: init?.body && JSON.parse(String(init.body)) });
      const reply = await sandbox.fetch(url, init);
      if (!tamper || !reply.ok) return reply;
      const changed = tamper(line, await reply.json());
      return changed instanceof Response
        ? changed
        : Response.json(changed, { status: reply.status });
    };
  }

  const shop = await openBareShop((sandbox) => ({
    publicUrl: PUBLIC_URL,
    providers: [makeProvider(sandbox, watchedFetch(sandbox))],
  }));
  const { pay, sandbox, events, buyer: open } = shop;
  sandbox.connect(PUBLIC_URL);
  const settle = (afterMs = 0) => (afterMs ? shop.advance(afterMs) : shop.settle());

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
    events,
    sent,
    settle,
    open,
    start,
    session,
    types: () => events.map(({ type, reason }: any) => (reason ? `${type}:${reason}` : type)),
    lastBody: (line: string) => sent.findLast((call) => call.line === line)?.body,
    /** Rewrites the provider's successful replies from now on. */
    tamper: (change?: Tamper) => void (tamper = change),
  };
}

export function openShop(options = (sandbox: Sandbox): XenditOptions => sandbox.xendit) {
  return openShopWith((sandbox, fetch) => xendit({ ...options(sandbox), fetch }));
}
