import type { Settings } from '../../options.js';
import type { Route } from '../router.js';
import { checkoutPage, checkoutTag } from './checkout-page.js';
import { frameFor, pageReply } from './page.js';

/** The token stays in the address, so that a reload or a bookmark finds the display again. */
const SCRIPT = `
const pair = () => document.querySelector('pay-checkout').setAttribute('token', (/pd_\\w+/.exec(location.hash) || ['none'])[0]);
pair();
addEventListener('hashchange', pair);`;

/** A customer display, for the token after its `#`. */
export const displayPageRoute = (settings: Settings): Route => ({
  methods: ['GET', 'HEAD'],
  path: '/display',
  handle(incoming) {
    const frame = frameFor(settings, incoming);
    const display = checkoutTag(settings, frame, { kiosk: '', chime: '' });
    return pageReply(frame, { ...checkoutPage(settings, [display]), inlineScript: SCRIPT });
  },
});
