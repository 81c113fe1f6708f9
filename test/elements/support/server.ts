import { stub } from './dom.js';
import { METHODS, QRIS } from './views.js';

export { METHODS, QRIS };

const ACTIONS: Record<string, object> = {
  qris: { type: 'qr', payload: QRIS },
  va_bca: { type: 'code', number: '00123456789' },
  ovo: { type: 'wait', reason: 'approve_in_app' },
  sm_1: { type: 'wait', reason: 'processing' },
};
const HOSTED = { type: 'redirect', url: 'https://pay.example/checkout' };

let serversMade = 0;

/** The session routes behind `fetch`, with every fault under the test's control. */
export class FakeServer {
  id = `ps_${`${++serversMade}`.padStart(24, '0')}`;
  token = `${this.id}_secret`;
  /** An older server takes the token only from the header. */
  older = false;
  /** Far from the device's clock, so that whatever reads the wrong one fails. */
  clockSkewMs = -3 * 86_400_000;
  network: 'up' | 'down' = 'up';
  stream: 'works' | 'refused' | 'buffered' = 'works';
  /** Runs before each answer. It may wait, or answer in the server's place. */
  before?: (route: string) => Promise<Response | void> | Response | void;
  requests: { route: string; url: string; headers: any; body: any }[] = [];
  streams = new Set<ReadableStreamDefaultController>();
  private session: any;

  constructor(session: object = {}) {
    this.session = {
      id: this.id,
      version: 1,
      orderId: 'INV-1001',
      status: 'open',
      amount: '150000',
      currency: 'IDR',
      expiresAt: this.in(3_600_000),
      methods: [METHODS.qris, METHODS.gopay, METHODS.bca],
      ...session,
    };
    const next = window.fetch;
    stub(window, 'fetch', (url: string, init: any) =>
      init?.headers?.Authorization === `Bearer ${this.token}` ||
      `${init?.body}`.includes(this.token)
        ? this.answer(url, init)
        : /\/session/.test(url) && !(next as any).isFake
          ? Promise.resolve(refusal(403, 'invalid_token'))
          : next(url, init),
    );
    (window.fetch as any).isFake = true;
  }

  in = (ms: number) => new Date(Date.now() + this.clockSkewMs + ms).toISOString();

  get view() {
    return { ...this.session, serverTime: this.in(0) };
  }

  calls = (route: string) => this.requests.filter((request) => request.route === route);

  change(change: object) {
    this.session = { ...this.session, ...change, version: this.session.version + 1 };
    this.send(`event: session\ndata: ${JSON.stringify(this.view)}\n\n`);
    return this;
  }

  attempt(method: string, fields: object = {}) {
    const id = `attempt-${this.session.version}`;
    const action = ACTIONS[method] ?? HOSTED;
    const expiresAt = this.in(900_000);
    return this.change({
      attempt: { id, method, status: 'pending', expiresAt, action, ...fields },
    });
  }

  endAttempt(status: string, failure?: string) {
    return this.change({
      attempt: { ...this.session.attempt, action: undefined, status, failure },
    });
  }

  send(text: string | Uint8Array) {
    const bytes = typeof text === 'string' ? new TextEncoder().encode(text) : text;
    if (this.stream === 'works') this.streams.forEach((stream) => stream.enqueue(bytes));
  }

  cut() {
    this.network = 'down';
    this.streams.forEach((stream) => stream.error(new TypeError('network error')));
    this.streams.clear();
  }

  private async answer(url: string, { headers, body, signal }: any) {
    const route = url.replace(/^.*\/session\/?|\?.*/g, '') || 'view';
    const { token, start, ...fields } = JSON.parse(body ?? '{}');
    // A method to start is noted in one place, whichever form the request has.
    const request = {
      route,
      url,
      headers: { ...headers, ...(start && { 'Pay-Start': start }) },
      body: fields,
    };
    this.requests.push(request);
    if (this.older && token) {
      return /view|events/.test(route)
        ? refusal(405, 'method_not_allowed')
        : refusal(401, 'invalid_token');
    }
    const instead = await this.before?.(route);
    if (this.network === 'down' || signal.aborted) throw new TypeError('Failed to fetch');
    if (instead) return instead;
    if (route === 'attempts') this.attempt(request.body.method);
    if (route !== 'events') return Response.json(this.view);
    if (this.stream === 'refused') return new Response('Bad gateway', { status: 502 });
    return new Response(
      new ReadableStream({
        start: (stream) => {
          this.streams.add(stream);
          signal.addEventListener('abort', () => this.streams.delete(stream) && stream.error());
          this.send(`event: session\ndata: ${JSON.stringify(this.view)}\n\n`);
        },
      }),
    );
  }
}

export const refusal = (status: number, code: string, headers = {}) =>
  Response.json({ error: { code, message: `Refused: ${code}` } }, { status, headers });

/** A promise that the test settles. */
export const gate = () => Promise.withResolvers<any>();
