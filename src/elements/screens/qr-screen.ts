import type { TemplateResult } from 'lit';
import { html } from '../base/html.js';
import { dueOf, feeFact, renderAmount, renderFee, type Money } from './money.js';
import type { Slip } from './print.js';
import { renderQr } from './qr-code.js';
import { readMerchant } from './read-merchant.js';
import { download, drawPicture, share } from './save-image.js';
import type { ActionScene } from './scene.js';
import {
  orderFacts,
  renderActions,
  renderPaidButton,
  renderPrintButton,
  renderTimer,
} from './waiting.js';

export interface QrScreen {
  /** Empty while it loads. */
  payload: string;
  /** The kind of code in a word or two, for paper and the saved picture. */
  title: string;
  above: TemplateResult;
  hint: string;
  /** A bank's or a wallet's app reads it, so it is of use in the gallery and on paper too. */
  savable: boolean;
  /** No session stands behind it. */
  standalone?: boolean;
  confirmedByCashier?: boolean;
  extraButton?: TemplateResult;
}

function moneyOf({ session }: ActionScene, screen: QrScreen): Money | undefined {
  const { view } = session;
  if (!screen.standalone) return view && view.type !== 'save' ? dueOf(view) : undefined;
  const { amount } = readMerchant(screen.payload);
  return amount ? { amount, currency: 'IDR' } : undefined;
}

export function qrSlip(scene: ActionScene, screen: QrScreen): Slip {
  const { text, session } = scene;
  const { name, nmid } = readMerchant(screen.payload);
  const money = moneyOf(scene, screen);
  return {
    merchant: name || session.view?.merchant?.name,
    title: screen.title,
    amount: money && text.money(money),
    body: renderQr(scene.symbolFor(screen.payload), text.t('qrCode')),
    facts: [feeFact(text, money), ['NMID', nmid], ...(screen.standalone ? [] : orderFacts(scene))],
  };
}

/** A bank's app on the same phone can read the picture from the gallery. */
async function savePicture(scene: ActionScene, screen: QrScreen): Promise<void> {
  const { text, session, progress } = scene;
  const { merchant, title, amount, facts } = qrSlip(scene, screen);
  const { isQris, nmid } = readMerchant(screen.payload);
  const png = drawPicture({
    symbol: scene.symbolFor(screen.payload)!,
    above: [
      { text: session.view?.livemode === false ? text.t('testMode') : '', size: 4 },
      { text: title, size: 7, bold: true },
      { text: merchant, size: 5.5, bold: true },
    ],
    below: [
      { text: amount, size: 8, bold: true },
      ...facts.map(([label, value]) => ({ text: value && `${label} ${value}`, size: 3.75 })),
    ],
  });
  const id = (screen.standalone ? nmid : session.view?.orderId) || 'code';
  const name = `${isQris ? 'qris' : 'qr'}-${id.replace(/[^\w-]+/g, '-')}.png`;

  // Not every share sheet can save, so the next tap downloads.
  if (scene.onOwnPhone && !progress.shareSheetSeen && (await share(png, name))) {
    scene.note({ shareSheetSeen: true });
  } else download(scene.element.ownerDocument, png, name);
  // A WebView or a sandbox refuses a download without a word.
  scene.tell(`${text.spoken('openSaved') ?? ''} ${text.t('notSaved')}`.trim());
}

/** On the buyer's own phone, which cannot scan itself, saving the code comes first. */
export function renderQrScreen(scene: ActionScene, screen: QrScreen): TemplateResult {
  const { text, progress } = scene;
  const { payload, savable, standalone, confirmedByCashier } = screen;
  const money = moneyOf(scene, screen);
  const savesFirst = savable && scene.onOwnPhone && !confirmedByCashier;
  const saveButton = html`<button
    class="button ${savesFirst ? '' : 'plain'}"
    part="button save-button"
    @click=${() => savePicture(scene, screen)}
  >
    ${text.t(progress.shareSheetSeen ? 'downloadImage' : 'saveImage')}
  </button>`;
  return html`<div class="code" part="code" aria-busy=${!payload}>
    <div part="above">${screen.above}${renderAmount(text, money)}${renderFee(text, money)}</div>
    ${renderQr(scene.symbolFor(payload), text.t('qrCode'))}
    <div class="below ${payload ? '' : 'unseen'}" part="below">
      ${standalone ? '' : renderTimer(scene)} ${savesFirst ? saveButton : ''}
      <p class="muted" part="hint">${(savesFirst && text.spoken('saveToPay')) || screen.hint}</p>
      ${renderActions(
        savable && !savesFirst ? saveButton : undefined,
        standalone || confirmedByCashier ? undefined : renderPaidButton(scene),
        savable ? renderPrintButton(scene, () => qrSlip(scene, screen)) : undefined,
        screen.extraButton,
      )}
    </div>
  </div>`;
}
