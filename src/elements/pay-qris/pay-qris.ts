import type { CSSResultGroup, PropertyDeclarations, TemplateResult } from 'lit';
import type { Action, QrAction } from '../../protocol/actions.js';
import { ActionElement } from '../base/action-element.js';
import { baseStyles } from '../base/base.styles.js';
import { html } from '../base/html.js';
import { pictureStyles } from '../base/picture.js';
import { notice, verbatim } from '../base/templates.js';
import type { Slip } from '../screens/print.js';
import { qrStyles } from '../screens/qr-code.js';
import { qrSlip, renderQrScreen, type QrScreen } from '../screens/qr-screen.js';
import { readMerchant } from '../screens/read-merchant.js';
import type { Display } from '../session/phase.js';
import { qrisStyles } from './pay-qris.styles.js';
import { qrisMark } from './qris-mark.js';

/**
 * @summary Shows a QRIS with its merchant, NMID, amount and countdown, to scan, save or print.
 * @tag pay-qris
 *
 * @slot logo - Your licensed QRIS logo, in place of the plain word.
 *
 * @event {CustomEvent<{ url: string, method: 'GET' | 'POST' }>} pay-navigate - The buyer is about to leave. Cancelable.
 *
 * @csspart base - The card.
 * @csspart code - The QR code with all around it.
 * @csspart above - What is above the QR code.
 * @csspart qr - The QR code's SVG.
 * @csspart placeholder - What holds the QR code's room while it loads.
 * @csspart below - What is below the QR code.
 * @csspart merchant - The merchant's name.
 * @csspart nmid - The merchant's NMID.
 * @csspart amount - The amount.
 * @csspart fee - The line that names a fee which the provider adds.
 * @csspart timer - The countdown.
 * @csspart button - Every button.
 * @csspart save-button - The button that saves the image.
 * @csspart message - An outcome or another whole-screen message.
 * @csspart icon - The message's icon.
 * @csspart heading - The screen's heading.
 * @csspart hint - The line that says what to do.
 * @csspart notice - A warning or an error above the screen.
 * @csspart actions - The row of buttons below the screen.
 * @csspart paid-button - The "I have paid" button.
 * @csspart receipt - The facts of a payment that was made.
 * @csspart print-button - The button that prints.
 * @csspart return-link - The link to the session's `returnUrl`.
 */
export class PayQris extends ActionElement {
  static override styles: CSSResultGroup = [baseStyles, qrStyles, pictureStyles, qrisStyles];

  static override properties: PropertyDeclarations = { payload: {} };

  /**
   * A string to draw with no server. It has no countdown and never turns to paid.
   * @attr payload
   */
  payload?: string;

  protected readonly display: Display = 'qr';

  private get standalone(): QrAction | undefined {
    const payload = this.payload?.trim();
    return payload ? { type: 'qr', payload } : undefined;
  }

  protected override get slip(): Slip | undefined {
    const action = this.standalone ?? this.action;
    return action?.type === 'qr' ? qrSlip(this.scene, this.screenOf(action)) : super.slip;
  }

  protected override flawOf(action: Action): string | undefined {
    const isTooLong = action.type === 'qr' && !this.standalone && !this.symbolFor(action.payload);
    return isTooLong ? 'The payload does not fit in a QR code.' : super.flawOf(action);
  }

  protected override renderContent(): TemplateResult | undefined {
    const { standalone } = this;
    if (!standalone) return super.renderContent();
    return this.symbolFor(standalone.payload)
      ? this.renderAction(standalone)
      : notice(this.text.t('error_unsupported'), 'bad');
  }

  protected renderAction(action?: QrAction): TemplateResult {
    return renderQrScreen(this.scene, this.screenOf(action));
  }

  private screenOf(action?: QrAction): QrScreen {
    const { text, standalone } = this;
    const { payload = '', confirmedByCashier } = action ?? {};
    const { name, nmid, isQris } = readMerchant(payload);
    const method = action && !standalone ? this.session.method : undefined;
    // The code itself says whether it is a QRIS, whatever its method is called.
    const title = isQris ? 'QRIS' : method && method.id !== 'qris' ? text.methodName(method) : '';
    // The row of a picker above already names the method.
    const isNamed = !standalone && this.session.first('picker');
    const heading = name ? verbatim(name) : text.t(action ? 'qrCode' : 'loading');
    return {
      payload,
      title,
      above: html`<div class="scheme ${isNamed ? '' : 'reserved'}" translate="no">
          ${isQris ? html`<slot name="logo">${isNamed ? '' : qrisMark(this)}</slot>` : isNamed ? '' : title}
        </div>
        <h2 class="merchant ${action ? 'step' : ''}" part="merchant" tabindex="-1">${heading}</h2>
        <p class="nmid muted" part="nmid" dir="ltr" translate="no">${nmid && `NMID ${nmid}`}</p>`,
      hint: text.t(confirmedByCashier ? 'scanForCashier' : 'scan'),
      savable: true,
      standalone: !!standalone,
      confirmedByCashier,
    };
  }
}
