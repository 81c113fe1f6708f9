import type { SessionView } from '../../../protocol/view.js';
import { drawn } from '../../embed/element-tags.js';
import { tag, tagsIn, type Tag } from '../../embed/ssr/markup.js';
import type { Settings } from '../../options.js';
import { READ_KEPT } from './kept-checkouts.js';
import { contactLink, placeholder } from './messages.js';
import { newNonce, type Frame, type Page } from './page.js';

/** A buyer who began on the hosted page goes on there, or at least in its language. */
const SCRIPT = `${READ_KEPT}
const status = document.querySelector('pay-status');
const { session, checkout } = status.dataset;
const { token, lang = document.documentElement.lang } = (self === top && readKept()[session]) || {};
if (token) location.replace(checkout + '?lang=' + lang + '#' + token);
else if (lang !== document.documentElement.lang && !location.search.startsWith('?lang=')) {
  location.replace(status.getAttribute('endpoint') + '?lang=' + lang);
}

customElements.whenDefined('pay-status').then(() => {
  const shows = (part) => !!status.shadowRoot.querySelector('[part~=' + part + ']');
  const follow = () => {
    document.querySelector('#reopen').hidden = !status.state.view || !shows('line');
    document.querySelector('#contact').hidden = shows('contact-link');
  };
  new MutationObserver(follow).observe(status.shadowRoot, { childList: true, subtree: true });
  follow();
});`;

/** What the element leaves to the page around it. `SCRIPT` keeps both current. */
function waysOn(frame: Frame, status: Tag, result?: SessionView): Tag {
  const parts = tagsIn([status]).flatMap(({ attributes }) => attributes.part?.split(' ') ?? []);
  const hiddenUnless = (isShown: boolean): string | undefined => (isShown ? undefined : '');
  // An element that is not drawn has the placeholder, with a link of its own.
  const needsContact = parts.length > 0 && !parts.includes('contact-link');
  const reopen = frame.language[result?.type === 'save' ? 'reopenToSave' : 'reopenLink'];
  return tag('div', { class: 'message onward' }, [
    tag('p', { id: 'reopen', hidden: hiddenUnless(parts.includes('line')) }, [reopen]),
    tag('div', { id: 'contact', hidden: hiddenUnless(needsContact) }, contactLink(frame)),
  ]);
}

function orderLine({ language, merchant }: Frame, { orderId }: SessionView): Tag {
  return tag('p', { class: 'order' }, [
    ...(merchant ? [tag('b', {}, [tag('bdi', {}, [merchant.name])])] : []),
    tag('span', {}, [`${language.strings.receiptOrder} `, tag('bdi', {}, [orderId])]),
  ]);
}

/** `<pay-status>`, drawn from `result` where that could be read, and following `endpoint`. */
export async function resultPage(
  frame: Frame,
  endpoint: string,
  result: SessionView | undefined,
  logger: Settings['logger'],
): Promise<Page> {
  const options = { lang: frame.language.tag, nonce: newNonce() };
  const attributes = {
    endpoint,
    token: 'none',
    transport: 'polling',
    theme: 'auto',
    lang: options.lang,
    status: result?.status,
    view: result && JSON.stringify(result),
    'data-session': result?.replaced?.id ?? result?.id,
    'data-checkout': `${frame.base}/checkout`,
  };
  const host = tag('pay-status', attributes, [placeholder(frame)]);
  const status = result ? await drawn(host, result, options, logger) : host;
  const parts = [
    status,
    waysOn(frame, status, result),
    ...(result ? [orderLine(frame, result)] : []),
  ];
  const content = [tag('div', { class: 'card result' }, parts)];
  return { nonce: options.nonce, content, inlineScript: SCRIPT };
}
