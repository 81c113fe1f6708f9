import type { MerchantView } from '../../../protocol/view.js';
import { TOKEN_IN_TEXT } from '../../actions/tokens.js';
import { tag, type Tag } from '../../embed/ssr/markup.js';
import type { Settings } from '../../options.js';
import type { Incoming, Reply } from '../exchange.js';
import { prefixOf, type Route } from '../router.js';
import { READ_KEPT } from './kept-checkouts.js';
import { messageCard, placeholder } from './messages.js';
import {
  askedLanguage,
  frameFor,
  pageReply,
  redirectReply,
  type Frame,
  type Page,
} from './page.js';
import { pictureSources } from './policy.js';

/** Runs inline, before the elements' script has loaded. */
const SCRIPT = `${READ_KEPT}
const checkout = document.querySelector('pay-checkout');
const drawnFor = checkout.getAttribute('token');
const [token = history.state && history.state.token] = ${TOKEN_IN_TEXT}.exec(drawnFor || location.hash) || [];
if (token) checkout.setAttribute('token', token);
else checkout.replaceWith(document.querySelector('template').content);
addEventListener('hashchange', () => location.reload());

checkout.addEventListener('pay-change', ({ detail: { view } }) => {
  const kept = readKept();
  const { lang } = document.documentElement;
  kept[view.id] = { token: view.status === 'open' ? token : undefined, lang, until: Date.now() + 864e5 };
  try {
    localStorage.setItem(KEY, JSON.stringify(kept));
  } catch {}
});

// A provider's script may report the page's address. Until one loads, the token stays there, so
// that a chat app's "open in browser" works.
checkout.addEventListener('pay-action', ({ detail: { action } }) => {
  const hosted = checkout.getAttribute('endpoint') + 'checkout' + location.search;
  if (action.type === 'sdk') history.replaceState({ token }, '', hosted);
});`;

/** Browsers send a fragment to no server, in a request or in a referrer. */
export const checkoutUrl = (publicUrl: string, token: string): string =>
  `${publicUrl}/checkout#${token}`;

export const wantsPage = ({ method, headers }: Incoming): boolean =>
  ['GET', 'HEAD'].includes(method) && !!headers.get('accept')?.includes('text/html');

/** Where a chat app escaped the `#`, the token has come to the server. This puts it back behind one. */
function mend({ publicUrl }: Settings, incoming: Incoming): Reply | undefined {
  const [token] = TOKEN_IN_TEXT.exec(incoming.target) ?? [];
  const lang = askedLanguage(incoming);
  if (!token) return undefined;
  return redirectReply(`${prefixOf(publicUrl)}/checkout${lang ? `?lang=${lang}` : ''}#${token}`);
}

/** For a browser that has opened an address with no route. */
export async function brokenLink(settings: Settings, incoming: Incoming): Promise<Reply> {
  const frame = frameFor(settings, incoming);
  const page = { status: 404, content: [messageCard(frame, 'partialLink')] };
  return mend(settings, incoming) ?? pageReply(frame, page);
}

/** The checkout as the whole of a page. Without a token, it takes the one in the page's address. */
export function checkoutTag({ logosUrl }: Settings, frame: Frame, more: object = {}): Tag {
  const attributes = { endpoint: `${frame.base}/`, theme: 'auto', logos: logosUrl, ...more };
  return tag('pay-checkout', attributes, [placeholder(frame)]);
}

export function checkoutPage(
  { providers, merchant, logosUrl }: Settings,
  content: Tag[],
  outlet?: MerchantView,
): Page {
  return {
    content,
    inlineScript: SCRIPT,
    widgets: providers.flatMap(({ pageSources }) => pageSources ?? []),
    pictures: pictureSources([merchant?.logoUrl, outlet?.logoUrl, logosUrl]),
  };
}

function hostedPage(settings: Settings, incoming: Incoming): Promise<Reply> {
  const frame = frameFor(settings, incoming);
  const withoutToken = tag('template', {}, [messageCard(frame, 'partialLink')]);
  return pageReply(frame, checkoutPage(settings, [checkoutTag(settings, frame), withoutToken]));
}

/** The hosted page, for the token after its `#`. */
export const checkoutRoute = (settings: Settings): Route => ({
  methods: ['GET', 'HEAD'],
  path: '/checkout',
  handle: (incoming) => mend(settings, incoming) ?? hostedPage(settings, incoming),
});
