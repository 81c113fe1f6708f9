import { eventAnnouncer, type Emit } from '../session/events.js';
import type { PayElement } from './pay-element.js';

const MAIN_SCRIPT = /<script src="[^"]*\/pay-elements\.js\?[^>]*><\/script>/;
const DRAWING = /<template .*<\/template>/s;

/** The token and the options, which `pay.embed` writes before anything that changes with time. */
export const checkoutKey = (html: string): string => html.split(' status="', 1)[0]!;

/** The HTML of `pay.embed` for an app whose own bundle has the elements. */
export function htmlForApp(html: string): string {
  const bundled = html.replace(MAIN_SCRIPT, '');
  // In a browser it is only ever set as `innerHTML`, which makes no shadow root and warns of that.
  return typeof document === 'undefined'
    ? bundled
    : bundled.replace(DRAWING, '<template></template>');
}

/** For a framework to call once it has put the HTML of `pay.embed` in `box`, or hydrated it there. */
export function adoptEmbedded(box: Element): void {
  // A template is left over where `innerHTML` was set, which runs no script: here, a language's.
  const inert = box.querySelector('template') ? box.querySelectorAll('script') : [];
  for (const { src, nonce } of inert) {
    box.appendChild(Object.assign(box.ownerDocument.createElement('script'), { src, nonce }));
  }

  // The element may have begun before the app listened, so the app is told what it missed.
  const state = box.querySelector<PayElement>('pay-checkout')?.state;
  const emit: Emit = (name, detail) => box.dispatchEvent(new CustomEvent(name, { detail }));
  if (state?.view) eventAnnouncer(emit)(state, false);
}
