import type { RateLimit } from '../../common/rate-limit.js';
import { PayError } from '../../protocol/errors.js';
import type { Asker, Checkout } from '../actions/checkout.js';
import { EarlyStart } from '../actions/early-start.js';
import { readAttemptInput } from '../actions/inputs/calls.js';
import { authenticate, isToken, type Visit } from '../actions/tokens.js';
import { currentAttempt } from '../rules/selectors.js';
import type { Snapshot } from '../runtime/order-writer.js';
import type { Runtime } from '../runtime/runtime.js';
import { jsonReply, streamReply, type Incoming, type Reply } from './exchange.js';
import type { Origins } from './origins.js';
import type { Route } from './router.js';

/** A request whose token is known to be good. */
interface Admitted extends Call {
  visit: Visit;
  incoming: Incoming;
  asker: Asker;
}

/** A request, whether its token came in the body or in `Authorization`. */
interface Call {
  token: string;
  /** Present when the token came in it. */
  body?: { start?: unknown };
}

function invalidToken({ body }: Call): PayError {
  const message =
    'The token is missing or unknown. Send the one from createSession as "token" in a POST body, or as "Authorization: Bearer <token>".';
  // A 401 could make a browser drop the site's own sign-in. It also tells the client that the body
  // was not read, and that the header is worth a try.
  return new PayError('invalid_token', message, body ? 403 : 401);
}

/** The routes that a buyer's page calls. */
export class SessionRoutes {
  readonly routes: Route[] = [
    ...this.route('/session', ['GET', 'POST'], ({ visit }) => this.view(visit, visit), true),
    ...this.route('/session/events', ['GET', 'POST'], (admitted) => this.stream(admitted)),
    ...this.route('/session/attempts', ['POST'], async ({ visit, body, incoming, asker }) => {
      const fields = body ?? (await incoming.json());
      const input = readAttemptInput(fields);
      await this.refuseUnseen(visit, input.method, Object(fields).seen);
      return this.view(visit, await this.checkout.start(visit, input, asker));
    }),
    ...this.route('/session/refresh', ['POST'], async ({ visit }) => {
      const attempt = currentAttempt(visit.session);
      const latest = attempt ? await this.checkout.refresh(visit, attempt.reference) : visit;
      return this.view(visit, latest);
    }),
  ];

  constructor(
    private readonly deps: Runtime,
    private readonly checkout: Checkout,
    private readonly origins: Origins,
    private readonly rateLimit: RateLimit,
  ) {}

  private route(
    path: string,
    methods: string[],
    answer: (admitted: Admitted) => Promise<Reply>,
    quiet?: boolean,
  ): Route[] {
    return [
      { methods, path, quiet, handle: async (incoming) => answer(await this.admit(incoming)) },
      { methods: ['OPTIONS'], path, quiet, handle: (incoming) => this.origins.preflight(incoming) },
    ];
  }

  private async admit(incoming: Incoming): Promise<Admitted> {
    const call = await this.read(incoming);
    const visit = await authenticate(this.deps.orders, this.rateLimit, call.token);
    if (!visit) throw invalidToken(call);
    const named = incoming.headers.get('origin');
    if (named && call.body) visit.viewer.needsOwnId = true;
    const origin = named === 'null' ? undefined : named?.slice(0, 255);
    return { ...call, visit, incoming, asker: { origin } };
  }

  /** Nobody is charged an amount that they have not seen. `seen` is the id of the session on their screen. */
  private async refuseUnseen(
    { session, viewer }: Visit,
    method: string,
    seen: unknown,
  ): Promise<void> {
    if ((seen ?? viewer.sessionId) === session.id) return;
    const ways = await this.deps.candidates.offered(session);
    if (!ways.some((each) => each.method === method && each.offer.debits)) return;
    const message =
      'This session has been replaced. Show the new view, and send its replaced.by as "seen" to charge the buyer.';
    throw new PayError('session_closed', message, 409);
  }

  private async view({ viewer }: Visit, latest: Snapshot): Promise<Reply> {
    const { views, orders } = this.deps;
    return jsonReply(await views.of(await orders.noteWatched(latest), viewer));
  }

  private async stream({ visit, body, incoming, asker }: Admitted): Promise<Reply> {
    const wanted = body?.start ?? incoming.headers.get('pay-start');
    if (wanted) await new EarlyStart(this.deps, this.checkout).forStream(visit, wanted, asker);
    return streamReply(this.deps.streams.open(visit.order.orderId, visit.viewer));
  }

  private async read(incoming: Incoming): Promise<Call> {
    // Whatever else `Authorization` holds is the site's own.
    const [, bearer = ''] =
      /^\s*Bearer\s+(\S+)\s*$/i.exec(incoming.headers.get('authorization') ?? '') ?? [];
    if (isToken(bearer) || incoming.method !== 'POST') return { token: bearer };

    this.origins.refuseForeign(incoming);
    const body = (await incoming.json().catch((error: PayError) => {
      if (error.status === 413) throw error;
    })) as (Call['body'] & { token?: unknown }) | null | undefined;
    return typeof body?.token === 'string' ? { token: body.token.trim(), body } : { token: '' };
  }
}
