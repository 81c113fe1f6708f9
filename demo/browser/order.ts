import { byId } from './dom.js';

const isReturnLink = (target: EventTarget): boolean =>
  target instanceof Element && target.part.contains('return-link');

// The checkout's way back leads to the session's `returnUrl`, which is this page. A buyer whose
// order has ended wants the storefront.
byId('checkout').addEventListener('click', (event) => {
  if (!event.composedPath().some(isReturnLink)) return;
  event.preventDefault();
  location.assign(byId<HTMLAnchorElement>('storefront').href);
});

document.addEventListener('pay-change', ({ detail: { view } }) => {
  const whileOpen = byId('while-open');
  // The basket was changed in another tab. The checkout has followed, and the list beside it has not.
  if (view.replaced && view.id !== whileOpen.dataset.session) location.reload();
  if (view.status === 'open') return;
  whileOpen.hidden = true;
  byId('storefront').hidden = false;
});

byId('copy-link').addEventListener('click', () => {
  const button = byId('copy-link');
  byId<HTMLInputElement>('link').select();
  // The clipboard's own API needs HTTPS, which a phone on the local network does not have.
  if (document.execCommand('copy')) button.textContent = button.dataset.done!;
});
