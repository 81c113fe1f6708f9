import type { RateLimit } from '../../../common/rate-limit.js';
import { formatMoney } from '../../../locales/money.js';
import type { SessionView } from '../../../protocol/view.js';
import { authenticate, linkTokenIn } from '../../actions/tokens.js';
import { drawn } from '../../embed/element-tags.js';
import type { Embedder } from '../../embed/index.js';
import type { Runtime } from '../../runtime/runtime.js';
import type { Incoming, Reply } from '../exchange.js';
import { publicError, type Route } from '../router.js';
import { brokenLink, checkoutPage, checkoutTag } from './checkout-page.js';
import { frameFor, newNonce, pageReply, type Frame, type Page } from './page.js';

/** Previews and crawlers that run a real browser, and say so. */
const NOBODY = /bot[/);-]|preview|externalhit|crawler/i;

/**
 * Whether a person has opened the page, as against a chat app's preview or a browser's guess. Only
 * browsers send `Sec-Fetch-Dest`. In one that is too old to, the script starts the attempt.
 */
function isOpenedByPerson({ method, headers }: Incoming): boolean {
  return (
    method === 'GET' &&
    headers.get('sec-fetch-dest') === 'document' &&
    !(headers.get('sec-purpose') ?? headers.get('purpose')) &&
    !NOBODY.test(headers.get('user-agent') ?? '')
  );
}

/** A chat keeps its preview for good, so it says nothing of how the payment stands. */
function previewOf({ language }: Frame, view: SessionView): Page['preview'] {
  const { strings, tag } = language;
  return {
    title: view.type === 'save' ? strings.saveOnly : formatMoney(view.amount, view.currency, tag),
    description: view.description ?? strings.order.replace('{id}', () => view.orderId),
  };
}

/** The page of a payment link. Whatever goes wrong, the answer is a page. */
export function linkRoute(runtime: Runtime, embedder: Embedder, rateLimit: RateLimit): Route {
  const { settings, orders, views } = runtime;

  async function viewFor(token: string, incoming: Incoming): Promise<SessionView | undefined> {
    const visit = await authenticate(orders, rateLimit, token);
    if (!visit) return undefined;
    return isOpenedByPerson(incoming) ? embedder.firstView(visit) : views.of(visit, visit.viewer);
  }

  async function handle(incoming: Incoming): Promise<Reply> {
    const frame = frameFor(settings, incoming);
    const token = linkTokenIn(incoming.target);
    let view: SessionView | undefined;
    try {
      view = token ? await viewFor(token, incoming) : undefined;
    } catch (error) {
      // The element keeps trying by itself.
      const page = checkoutPage(settings, [checkoutTag(settings, frame, { token })]);
      return pageReply(frame, { ...page, status: publicError(error, settings.logger).status });
    }
    if (!view) return brokenLink(settings, incoming);

    const [lang, nonce] = [frame.language.tag, newNonce()];
    const attributes = { token, lang, status: view.status, view: JSON.stringify(view) };
    const host = checkoutTag(settings, frame, attributes);
    const page = checkoutPage(
      settings,
      [await drawn(host, view, { lang, nonce }, settings.logger)],
      view.merchant,
    );
    return pageReply(
      { ...frame, merchant: view.merchant },
      { ...page, nonce, preview: previewOf(frame, view) },
    );
  }

  return { methods: ['GET', 'HEAD'], path: '/link/*', handle };
}
