import type { RateLimit } from '../../common/rate-limit.js';
import { PayError } from '../../protocol/errors.js';
import type { Asker, Checkout } from '../actions/checkout.js';
import { isDisplayToken } from '../actions/display-tokens.js';
import { EarlyStart } from '../actions/early-start.js';
import { readAttemptInput } from '../actions/inputs/calls.js';
import { authenticate, isToken, type Visit } from '../actions/tokens.js';
import { currentAttempt } from '../rules/selectors.js';
import type { Snapshot } from '../runtime/order-writer.js';
import type { Runtime } from '../runtime/runtime.js';
import { DisplayCalls, type SessionCall } from './display-calls.js';
import { jsonReply, streamReply, type Reply } from './exchange.js';
import type { Origins } from './origins.js';
import type { Route } from './router.js';
import { invalidToken, TokenCalls, type TokenCall } from './token-calls.js';

/** A request whose token is known to be good. */
interface Admitted extends TokenCall {
  visit: Visit;
  asker: Asker;
}

function originOf({ incoming }: TokenCall): string | undefined {
  const named = incoming.headers.get('origin');
  return named === 'null' ? undefined : named?.slice(0, 255);
}

/** The routes that a buyer's page and a display call. */
export class SessionRoutes {
  readonly routes: Route[] = [
    ...this.route(
      'view',
      '/session',
      ['GET', 'POST'],
      ({ visit }) => this.view(visit, visit),
      true,
    ),
    ...this.route('stream', '/session/events', ['GET', 'POST'], (admitted) =>
      this.stream(admitted),
    ),
    ...this.route(
      'start',
      '/session/attempts',
      ['POST'],
      async ({ visit, body, incoming, asker }) => {
        const fields = body ?? (await incoming.json());
        const input = readAttemptInput(fields);
        await this.refuseUnseen(visit, input.method, Object(fields).seen);
        return this.view(visit, await this.checkout.start(visit, input, asker));
      },
    ),
    ...this.route('refresh', '/session/refresh', ['POST'], async ({ visit }) => {
      const attempt = currentAttempt(visit.session);
      const latest = attempt ? await this.checkout.refresh(visit, attempt.reference) : visit;
      return this.view(visit, latest);
    }),
    // By this a display says which sale it shows. From any other page it is a read.
    ...this.route(
      'shown',
      '/session/shown',
      ['POST'],
      ({ visit }) => this.view(visit, visit),
      true,
    ),
  ];
  private readonly displays: DisplayCalls;

  constructor(
    private readonly deps: Runtime,
    private readonly checkout: Checkout,
    private readonly origins: Origins,
    private readonly rateLimit: RateLimit,
  ) {
    this.displays = new DisplayCalls(deps, checkout, rateLimit);
  }

  private route(
    name: SessionCall,
    path: string,
    methods: string[],
    answer: (admitted: Admitted) => Promise<Reply>,
    quiet?: boolean,
  ): Route[] {
    const calls = new TokenCalls(this.origins, (text) => isToken(text) || isDisplayToken(text));
    return calls.routes({ methods, path, quiet }, async (call) =>
      isDisplayToken(call.token)
        ? this.displays.answer(name, call, originOf(call))
        : answer(await this.admit(call)),
    );
  }

  private async admit(call: TokenCall): Promise<Admitted> {
    const { incoming } = call;
    const visit = await authenticate(this.deps.orders, this.rateLimit, call.token);
    if (!visit) throw invalidToken(call, 'createSession');
    if (incoming.headers.get('origin') && call.body) visit.viewer.needsOwnId = true;
    return { ...call, visit, asker: { origin: originOf(call) } };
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
}
