import type { RateLimit } from '../../../common/rate-limit.js';
import type { Delivery } from '../../../contract/provider.js';
import { WebhookError } from '../../../contract/provider-errors.js';
import { PayError } from '../../../protocol/errors.js';
import type { SessionView } from '../../../protocol/view.js';
import type { Checkout } from '../../actions/checkout.js';
import { Returns } from '../../actions/returns.js';
import type { Runtime } from '../../runtime/runtime.js';
import { deliveryOf, jsonReply, type Incoming, type Reply } from '../exchange.js';
import { publicError, type Route } from '../router.js';
import { messageCard } from './messages.js';
import { frameFor, pageReply, redirectReply, type Page } from './page.js';
import { resultPage } from './result-page.js';
import { resultOf } from './result-view.js';

/** Both as they stand in the path. */
interface AttemptName {
  provider: string;
  reference: string;
}

/** The routes that an attempt's reference opens. A buyer gets a page, whatever goes wrong. */
export class ReturnRoutes {
  private readonly returns: Returns;
  readonly routes: Route[] = [
    this.route('/return/{provider}/{reference}', async (name, incoming, url) =>
      this.comeBack(name, incoming, await deliveryOf(incoming, url)),
    ),
    this.route('/result/{provider}/{reference}', (name, incoming) => this.page(name, incoming)),
    {
      ...this.route('/result/{provider}/{reference}/session/*', (name, incoming) =>
        this.poll(name, incoming),
      ),
      quiet: true,
    },
  ];

  constructor(
    private readonly deps: Runtime,
    checkout: Checkout,
    private readonly rateLimit: RateLimit,
  ) {
    this.returns = new Returns(deps, checkout);
  }

  private route(
    path: string,
    answer: (name: AttemptName, incoming: Incoming, url: string) => Promise<Reply>,
  ): Route {
    return {
      methods: ['GET', 'POST'],
      path,
      handle: (incoming, { params, url }) =>
        answer({ provider: params.provider!, reference: params.reference! }, incoming, url),
    };
  }

  /** Sends the buyer on to the merchant, or shows the result where the session names no page. */
  private async comeBack(
    name: AttemptName,
    incoming: Incoming,
    delivery: Delivery,
  ): Promise<Reply> {
    const { provider, reference } = name;
    try {
      this.rateLimit.refuseIfSpent(reference);
      const session = await this.returns.receive(provider, reference, delivery);
      if (!session?.returnUrl) return this.page(name, incoming);
      this.rateLimit.spend(reference);
      return redirectReply(new URL(session.returnUrl).href);
    } catch (error) {
      return this.page(name, incoming, this.statusOf(error));
    }
  }

  /** It asks no provider. Where the result cannot be read, the page keeps trying. */
  private async page(name: AttemptName, incoming: Incoming, status?: number): Promise<Reply> {
    const { settings } = this.deps;
    const frame = frameFor(settings, incoming);
    // A widget's 3-D Secure may come back inside its frame.
    const reply = (page: Page): Promise<Reply> =>
      pageReply(frame, { status, ...page, isFramable: true });

    let result: SessionView | undefined;
    try {
      result = await this.read(name);
      if (!result) return reply({ status: 404, content: [messageCard(frame, 'notFound')] });
      frame.merchant = result.merchant;
    } catch (error) {
      status ??= this.statusOf(error);
    }
    const endpoint = `${frame.base}/result/${name.provider}/${name.reference}`;
    return reply(await resultPage(frame, endpoint, result, settings.logger));
  }

  /** What the page's element asks for. A refresh or a start is answered with the same read. */
  private async poll(name: AttemptName, { method, headers }: Incoming): Promise<Reply> {
    const result = await this.read(name);
    if (result) return jsonReply(result);
    // On a 401 to a POST, the script would ask again as it does of an older server.
    const status = method === 'POST' && !headers.get('authorization') ? 403 : 401;
    throw new PayError('invalid_token', 'No payment has this reference.', status);
  }

  private async read({ provider, reference }: AttemptName): Promise<SessionView | undefined> {
    this.rateLimit.refuseIfSpent(reference);
    const found = await this.returns.find(provider, reference);
    if (!found) return undefined;
    this.rateLimit.spend(reference);
    const snapshot = await this.deps.orders.noteWatched(found);
    return resultOf(await this.deps.views.of(snapshot, { sessionId: found.session.id }));
  }

  private statusOf(error: unknown): number {
    if (error instanceof WebhookError) return 400;
    const { status } = publicError(error, this.deps.settings.logger);
    return status < 500 ? status : 503;
  }
}
