// The checkout's way back leads to the session's `returnUrl`, which is this page. A buyer whose
// order has ended wants the storefront.
import { byId } from './dom.js';

const isReturnLink = (target: EventTarget): boolean =>
  target instanceof Element && target.part.contains('return-link');

byId('checkout').addEventListener('click', (event) => {
  if (!event.composedPath().some(isReturnLink)) return;
  event.preventDefault();
  location.assign(byId<HTMLAnchorElement>('storefront').href);
});
