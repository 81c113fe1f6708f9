import { PayError } from '../../protocol/errors.js';
import type { Checkout } from '../actions/checkout.js';
import { EarlyStart } from '../actions/early-start.js';
import { readAttemptInput } from '../actions/inputs.js';
import { authenticate, isToken } from '../actions/tokens.js';
import { currentAttempt } from '../rules/selectors.js';
import type { Snapshot } from '../runtime/order-writer.js';
import type { Runtime } from '../runtime/runtime.js';
import { jsonReply, streamReply, type Incoming, type Reply } from './exchange.js';
import type { Origins } from './origins.js';
import type { RateLimit } from './rate-limit.js';

export type SessionDeps = Pick<
  Runtime,
  'lifecycle' | 'orders' | 'candidates' | 'streams' | 'views'
>;

/** Each path with its methods. */
export const SESSION_ROUTES: ReadonlyMap<string, string[]> = new Map([
  ['/session', ['GET', 'POST']],
  ['/session/events', ['GET', 'POST']],
  ['/session/attempts', ['POST']],
  ['/session/refresh', ['POST']],
]);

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
  constructor(
    private readonly deps: SessionDeps,
    private readonly checkout: Checkout,
    private readonly origins: Origins,
    private readonly rateLimit: RateLimit,
  ) {}

  async handle(path: string, incoming: Incoming): Promise<Reply> {
    const call = await this.read(incoming);
    const key = call.token.slice(-43);
    this.rateLimit.refuseIfSpent(key);
    const found = await authenticate(this.deps.orders, call.token);
    if (!found) throw invalidToken(call);
    this.rateLimit.spend(key);

    const { order, session } = found;
    const named = incoming.headers.get('origin');
    const origin = named === 'null' ? undefined : named?.slice(0, 255);
    if (path === '/session/events') {
      const wanted = call.body?.start ?? incoming.headers.get('pay-start');
      if (wanted)
        await new EarlyStart(this.deps, this.checkout).forStream(found, wanted, { origin });
      return streamReply(this.deps.streams.open(order.orderId, session.id));
    }

    let snapshot: Snapshot = found;
    const attempt = currentAttempt(session);
    if (path === '/session/attempts') {
      const input = readAttemptInput(call.body ?? (await incoming.json()));
      snapshot = await this.checkout.start(found, input, { origin });
    } else if (path === '/session/refresh' && attempt) {
      snapshot = await this.checkout.refresh(found, attempt.reference);
    }
    snapshot = await this.deps.orders.noteWatched(snapshot);
    return jsonReply(await this.deps.views.of(snapshot, session.id));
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
