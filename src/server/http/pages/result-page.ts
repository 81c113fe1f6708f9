import type { SessionView } from '../../../protocol/view.js';
import { drawn } from '../../embed/element-tags.js';
import { tag, tagsIn, type Tag } from '../../embed/still/markup.js';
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

const onward = document.querySelector('#onward');
customElements.whenDefined('pay-status').then(() => {
  const root = status.shadowRoot;
  const follow = () => (onward.hidden = !status.state.view || !root.querySelector('[part~=line]'));
  new MutationObserver(follow).observe(root, { childList: true, subtree: true });
  follow();
});`;

/** For as long as the element has only its one line. An outcome brings its own way on. */
function onward(frame: Frame, status: Tag): Tag {
  const hasLine = tagsIn([status]).some(({ attributes }) => attributes.part === 'line');
  return tag('div', { id: 'onward', class: 'message', hidden: hasLine ? undefined : '' }, [
    tag('p', {}, [frame.language.reopenLink]),
    ...contactLink(frame),
  ]);
}

function orderLine({ language, merchant }: Frame, { orderId }: SessionView): Tag {
  return tag('p', { class: 'order' }, [
    ...(merchant ? [tag('b', {}, [tag('bdi', {}, [merchant.name])])] : []),
    tag('span', {}, [`${language.order} `, tag('bdi', {}, [orderId])]),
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
    'data-session': result?.id,
    'data-checkout': `${frame.base}/checkout`,
  };
  const host = tag('pay-status', attributes, [placeholder(frame)]);
  const status = result ? await drawn(host, result, options, logger) : host;
  const parts = [status, onward(frame, status), ...(result ? [orderLine(frame, result)] : [])];
  const content = [tag('div', { class: 'card result' }, parts)];
  return { nonce: options.nonce, content, inlineScript: SCRIPT };
}
