import { xendit, type XenditOptions } from 'pay-elements/providers/xendit';
import type { Sandbox } from 'pay-elements/sandbox';
import type { Provider } from 'pay-elements/server';
import { openShop, PUBLIC_URL } from '../support/shop.js';

export { PUBLIC_URL };
export const RETURN_URL = 'https://shop.example/thanks';

type MakeProvider = (sandbox: Sandbox, fetch: typeof globalThis.fetch) => Provider;
type Tamper = (request: Request, send: () => Promise<Response>) => Promise<Response>;

const lineOf = ({ method, url }: Request) =>
  `${method} ${new URL(url).pathname.replace(/^\/\w+/, '')}`;

/** A shop with one adapter, whose requests are in view and whose replies can be changed. */
export async function openAdapterShop(
  make: MakeProvider,
  { publicUrl = PUBLIC_URL, terms = {} } = {},
) {
  const sent: { url: string; line: string; headers: Headers; text: string; body: any }[] = [];
  const wire: { tamper?: Tamper } = {};
  let provider!: Provider;

  const shop = await openShop((sandbox) => {
    provider = make(sandbox, async (input, init) => {
      const request = new Request(input, init);
      const { url, headers } = request;
      const text = String(init?.body ?? '');
      const body = text.startsWith('{') ? JSON.parse(text) : text;
      sent.push({ url, line: lineOf(request), headers, text, body });
      // A real host's name is only recorded: the simulator answers in its place.
      const { pathname, search, protocol } = new URL(url);
      const local =
        protocol === 'http:' ? url : `${sandbox.url}/${provider.id}${pathname}${search}`;
      const send = () => sandbox.fetch(local, init);
      return wire.tamper ? wire.tamper(request, send) : send();
    });
    return { publicUrl, providers: [provider] };
  });
  const { pay, sandbox, events, clock } = shop;
  sandbox.connect(publicUrl);

  const settle = (afterMs = 0) => (afterMs ? shop.advance(afterMs) : shop.settle());
  const open = (input: object = {}) => shop.buyer({ ...terms, ...input });
  async function session(id: string, afterMs?: number) {
    await settle(afterMs);
    return (await pay.getSession(id))!;
  }

  const call = () => ({ now: clock(), signal: new AbortController().signal });
  const attempt = (fields: object): any => ({
    ...{ reference: 'DIRECT-1', orderId: 'DIRECT', type: 'pay', capture: 'automatic' },
    ...{ amount: '150000', currency: 'IDR', details: {}, data: {}, live: true },
    ...{ createdAt: clock(), expiresAt: clock() + 900_000 },
    ...{ returnUrl: publicUrl, callbackUrl: publicUrl },
    ...fields,
  });

  return {
    ...shop,
    provider,
    sent,
    wire,
    settle,
    open,
    session,
    async start(method: string, input: object = {}, details?: object) {
      const { id, token, reference } = await open(input);
      const view = await pay.startAttempt(id, { method, details });
      const read = (afterMs?: number) => session(id, afterMs);
      return {
        id,
        token,
        view,
        read,
        reference: await reference(),
        action: view.attempt?.action as any,
      };
    },
    /** Calls the adapter's `create` with no server in between. */
    create: (method: string, fields?: object) =>
      provider.create(attempt({ method, ...fields }), call()),
    /** Calls its `status` for a payment of the sandbox. */
    ask(reference: string, fields?: object, hint?: Record<string, string>) {
      const providerId = sandbox.payment(reference).id;
      const asked = attempt({ reference, providerId, method: 'dana', ...fields });
      return provider.status(asked, call(), hint);
    },
    types: () => events.map(({ type, reason }) => (reason ? `${type}:${reason}` : type)),
    sentTo: (path: string) => sent.filter(({ url }) => url.endsWith(path)),
    lastBody: (line: string) => sent.findLast((each) => each.line === line)?.body,
    /** Rewrites the provider's successful replies from now on. */
    tamper(change?: (line: string, body: any) => unknown) {
      wire.tamper = async (request, send) => {
        const reply = await send();
        const isJson = reply.ok && reply.headers.get('content-type')?.includes('json');
        if (!change || !isJson) return reply;
        const changed = change(lineOf(request), await reply.json());
        return changed instanceof Response
          ? changed
          : Response.json(changed, { status: reply.status });
      };
    },
    /** Changes the JSON of every reply to this path. */
    rewrite(path: string, change: (body: any) => object) {
      wire.tamper = async (request, send) => {
        const response = await send();
        return request.url.includes(path) ? Response.json(change(await response.json())) : response;
      };
    },
  };
}

export const openMidtransShop = (make: MakeProvider) =>
  openAdapterShop(make, { terms: { returnUrl: RETURN_URL } });

/** For providers that send a buyer back only to https. */
export const openHttpsShop = (make: MakeProvider) =>
  openAdapterShop(make, { publicUrl: 'https://shop.example/pay' });

export const openXenditShop = (options = (sandbox: Sandbox): XenditOptions => sandbox.xendit) =>
  openHttpsShop((sandbox, fetch) => xendit({ ...options(sandbox), fetch }));
