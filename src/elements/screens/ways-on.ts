import type { TemplateResult } from 'lit';
import { isContactUrl } from '../../protocol/contact-url.js';
import { html } from '../base/html.js';
import { webUrl } from '../base/templates.js';
import { leaveFrame } from './navigation.js';
import type { Scene } from './scene.js';

const withoutFragment = (url?: string): string | undefined => url?.split('#')[0];

/** A chat opens beside the page, which the buyer will want to quote from. */
export function renderContactLink(
  { session, text }: Scene,
  look: string,
): TemplateResult | undefined {
  const url = session.view?.merchant?.contactUrl;
  if (!session.screen.may.leave || !url || !isContactUrl(url)) return;
  return html`<a
    class="button ${look}"
    part="button contact-link"
    href=${url}
    target=${webUrl(url) ? '_blank' : '_top'}
    rel="noreferrer"
    >${text.t('contactShop')}</a
  >`;
}

export function renderReturnLink(scene: Scene, look: string): TemplateResult | undefined {
  const { view, screen } = scene.session;
  const here = withoutFragment(scene.element.ownerDocument.location.href);
  const isHere = withoutFragment(view?.returnUrl) === here;
  const url = webUrl(isHere ? here : view?.returnUrl);
  // Loading this very page again is of use only where it can start the order anew.
  const isPointless = isHere && screen.phase !== 'expired' && screen.phase !== 'canceled';
  if (!screen.may.leave || !url || isPointless) return;
  return html`<a
    class="button ${look}"
    part="button return-link"
    href=${url}
    target="_top"
    @click=${(event: MouseEvent) => leaveFrame(scene, event, url)}
    >${scene.text.t('backToShop')}</a
  >`;
}
