import { READ_KEPT } from '../../server/http/pages/kept-checkouts.js';

// These run inline in the buyer's browser, before the elements' script has loaded.

export const TOKEN: RegExp = /ps_[0-9a-f]{24}_[\w-]{43}/;

export const CHECKOUT_SCRIPT: string = `${READ_KEPT}
const checkout = document.querySelector('pay-checkout');
const [token = history.state && history.state.token] = ${TOKEN}.exec(location.hash) || [];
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
  if (action.type === 'sdk') history.replaceState({ token }, '', location.pathname + location.search);
});`;

export const SANDBOX_SCRIPT = `
const bar = document.querySelector('aside');
checkout.addEventListener('pay-change', ({ detail: { view } }) => {
  for (const button of bar.querySelectorAll('button')) {
    button.disabled = view.status !== 'open';
    button.onclick = async () => {
      const reply = await fetch(button.value + view.id, { method: 'POST' });
      bar.querySelector('output').textContent = reply.ok ? '' : (await reply.json()).error.message;
    };
  }
});`;
