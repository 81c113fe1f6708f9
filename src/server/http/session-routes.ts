import type { RateLimit } from '../../common/rate-limit.js';
import { PayError } from '../../protocol/errors.js';
import type { Asker, Checkout } from '../actions/checkout.js';
import { EarlyStart } from '../actions/early-start.js';
import { readAttemptInput } from '../actions/inputs/calls.js';
import { authenticate, isToken } from '../actions/tokens.js';
import { currentAttempt } from '../rules/selectors.js';
import type { Snapshot } from '../runtime/order-writer.js';
import type { SessionSnapshot } from '../runtime/orders.js';
import type { Runtime } from '../runtime/runtime.js';
import { jsonReply, streamReply, type Incoming, type Reply } from './exchange.js';
import type { Origins } from './origins.js';
import type { Route } from './router.js';

/** A request whose token is known to be good. */
interface Visit extends Call {
  found: SessionSnapshot;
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
    ...this.route('/session', ['GET', 'POST'], ({ found }) => this.view(found, found), true),
    ...this.route('/session/events', ['GET', 'POST'], (visit) => this.stream(visit)),
    ...this.route('/session/attempts', ['POST'], async ({ found, body, incoming, asker }) => {
      const input = readAttemptInput(body ?? (await incoming.json()));
      return this.view(found, await this.checkout.start(found, input, asker));
    }),
    ...this.route('/session/refresh', ['POST'], async ({ found }) => {
      const attempt = currentAttempt(found.session);
      return this.view(
        found,
        attempt ? await this.checkout.refresh(found, attempt.reference) : found,
      );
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
    answer: (visit: Visit) => Promise<Reply>,
    quiet?: boolean,
  ): Route[] {
    return [
      { methods, path, quiet, handle: async (incoming) => answer(await this.admit(incoming)) },
      { methods: ['OPTIONS'], path, quiet, handle: (incoming) => this.origins.preflight(incoming) },
    ];
  }

  private async admit(incoming: Incoming): Promise<Visit> {
    const call = await this.read(incoming);
    const key = call.token.slice(-43);
    this.rateLimit.refuseIfSpent(key);
    const found = await authenticate(this.deps.orders, call.token);
    if (!found) throw invalidToken(call);
    this.rateLimit.spend(key);
    const named = incoming.headers.get('origin');
    const origin = named === 'null' ? undefined : named?.slice(0, 255);
    return { ...call, found, incoming, asker: { origin } };
  }

  private async view({ session }: SessionSnapshot, latest: Snapshot): Promise<Reply> {
    const { views, orders } = this.deps;
    return jsonReply(await views.of(await orders.noteWatched(latest), session.id));
  }

  private async stream({ found, body, incoming, asker }: Visit): Promise<Reply> {
    const wanted = body?.start ?? incoming.headers.get('pay-start');
    if (wanted) await new EarlyStart(this.deps, this.checkout).forStream(found, wanted, asker);
    return streamReply(this.deps.streams.open(found.order.orderId, found.session.id));
  }

  private async read(incoming: Incoming): Promise<Call> {
    // Whatever else `Authorization` holds is the site's own.
    const [, bearer = ''] =
      /^\s*Bearer\s+(\S+)\s*$/i.exec(incoming.headers.get('authorization') ?? '') ?? [];
    if (isToken(bearer) || incoming.method !== 'POST') return { token: bearer };

    this.origins.refuseForeign(incoming);
    const body = (await incoming.json().catch((error: PayError) => {
      if (error.status === 413) throw error;
    })) as { token?: unknown; start?: unknown } | null | undefined;
    return typeof body?.token === 'string' ? { token: body.token.trim(), body } : { token: '' };
  }
}
