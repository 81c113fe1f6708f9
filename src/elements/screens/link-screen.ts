import type { TemplateResult } from 'lit';
import type { RedirectAction } from '../../protocol/actions.js';
import { html } from '../base/html.js';
import { button, icon, ICONS, webUrl } from '../base/templates.js';
import { displayOf } from '../session/phase.js';
import { dueOf, renderFee } from './money.js';
import { leaveFrame, linkUrl } from './navigation.js';
import { renderQrScreen, type QrScreen } from './qr-screen.js';
import type { ActionScene, Scene } from './scene.js';
import { renderActions, renderPaidButton, renderTimer } from './waiting.js';

/** A brand reads well inside a sentence, and "Credit or debit card" does not. */
function headingOf({ session, text }: Scene): string {
  const method = session.method!;
  const name = text.methodName(method);
  return method.id === 'card' ? name : text.t(method.links ? 'linkMethod' : 'payWith', name);
}

function labelOf({ session, text }: Scene): string {
  const method = session.method!;
  // A card that is already known leaves only for the bank's own check.
  if (method.needs === 'token' || method.brand === 'card') return text.t('confirmWithBank');
  // The page for a QRIS or a bank transfer is the provider's, and not the bank's.
  const isNamesake = method.id !== 'card' && displayOf(method.kind) === 'other';
  return isNamesake ? text.t('continueTo', text.methodName(method)) : text.t('continue');
}

/** A real link that the buyer taps: phones refuse to open an app on a script's say-so. */
function renderLink(scene: ActionScene, { url }: RedirectAction, look = ''): TemplateResult {
  const onClick = (event: MouseEvent): void => {
    scene.note({ linkTapped: true });
    if (scene.session.emit('pay-navigate', { url, method: 'GET' })) leaveFrame(scene, event, url);
    else event.preventDefault();
  };
  return html`<a
    class="button ${look}"
    part="button"
    href=${linkUrl(url)!}
    target="_top"
    @click=${onClick}
    >${labelOf(scene)}</a
  >`;
}

const opensApp = ({ url, deepLink }: RedirectAction): boolean => deepLink || !webUrl(url);

/** The link as a code, if the buyer asked for that or this device cannot follow it. */
export function linkAsQr(scene: ActionScene, action: RedirectAction): QrScreen | undefined {
  const { text, kiosk, progress } = scene;
  const { url, qr } = action;
  const isWanted = kiosk || progress.wantsQr || (opensApp(action) && !scene.onOwnPhone);
  if (!isWanted || !scene.symbolFor(qr || url)) return;
  // "Pay with QRIS" over a mere link would have buyers scan it with their bank's app.
  const misleads = !qr && displayOf(scene.session.method!.kind) !== 'other';
  const title = misleads ? text.t('continueOnPhone') : headingOf(scene);
  return {
    payload: qr || url,
    title,
    above: html`<h2 class="step" part="heading" tabindex="-1">${title}</h2>`,
    hint: qr ? text.t('scanWithPhone') : text.either('scanWithCamera', 'scanWithPhone'),
    savable: !!qr && scene.onOwnPhone,
    extraButton: progress.wantsQr ? renderLink(scene, action, 'plain') : undefined,
  };
}

/** An attempt that this page did not start may be one that the buyer has come back from. */
const mayHavePaid = ({ session, progress }: ActionScene): boolean =>
  session.screen.may.sayPaid && (!!progress.linkTapped || !session.asked);

/** The screen before the buyer leaves for another page or an app. */
export function renderLeaving(scene: ActionScene, controls: TemplateResult): TemplateResult {
  const { text } = scene;
  const unpaid = mayHavePaid(scene) ? text.spoken('unpaid') : undefined;
  return html`<div class="message" part="message">
    <div class="emblem" part="icon">${icon(ICONS.leave)}</div>
    <h2 class="step" part="heading" tabindex="-1">${headingOf(scene)}</h2>
    <p class="muted" part="hint">${unpaid && `${unpaid} `}${text.t('continueHint')}</p>
    ${renderFee(text, dueOf(scene.session.view!))}${renderTimer(scene)}${controls}
  </div>`;
}

export function renderLinkScreen(scene: ActionScene, action: RedirectAction): TemplateResult {
  const screen = linkAsQr(scene, action);
  if (screen) return renderQrScreen(scene, screen);
  const appUrl = scene.onOwnPhone && action.appUrl && linkUrl(action.appUrl);
  // Nothing tells a page that an app did not open, so the offer follows every tap.
  const offersQr = scene.progress.linkTapped && (action.qr || appUrl || opensApp(action));
  const showQr = (): void => scene.note({ wantsQr: true });
  return renderLeaving(
    scene,
    html`${renderLink(scene, { ...action, url: appUrl || action.url })}
    ${renderActions(
      offersQr ? button(scene.text.t('showQr'), showQr, 'plain') : undefined,
      mayHavePaid(scene) ? renderPaidButton(scene) : undefined,
    )}`,
  );
}
