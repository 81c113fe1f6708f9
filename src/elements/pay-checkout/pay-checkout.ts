import { ContextProvider } from '@lit/context';
import type { CSSResultGroup, PropertyDeclarations, TemplateResult } from 'lit';
import { formatMoney } from '../../locales/money.js';
import type { MethodView, SessionView } from '../../protocol/view.js';
import { qrisMark } from '../pay-qris/qris-mark.js';
import type { Tokenize } from '../pay-redirect/pay-redirect.js';
import { logoSlot, logoStyles } from '../base/badge.js';
import { baseStyles } from '../base/base.styles.js';
import { NO_SESSION, sessionContext } from '../session/context.js';
import { flag } from '../base/flag.js';
import { html } from '../base/html.js';
import { PayElement } from '../base/pay-element.js';
import { paidOf } from '../screens/money.js';
import { hasReceipt } from '../screens/receipt.js';
import { rehearseAfter } from '../screens/rehearse.js';
import { reflectStatus } from '../session/reflect-status.js';
import type { Duty, SharedSession } from '../session/shared-session.js';
import { displayOf, isEnding, isSuccess, startsUnasked, type Phase } from '../session/phase.js';
import { spinner } from '../base/templates.js';
import { playChime, ScreenAwake, speak } from './kiosk.js';
import { kioskStyles } from './kiosk.styles.js';
import { PARTS } from './parts.js';
import { checkoutStyles } from './pay-checkout.styles.js';
import { renderSale, renderSummary } from './summary.js';

const IDLE_AFTER_SECONDS = 8;

/** Nobody can tap a customer display, so it gets a new code by itself. */
const RENEW_AFTER_MS: Partial<Record<Phase, number>> = { lapsed: 2000, failed: 10_000 };

/**
 * @summary The whole checkout: summary, choice of method, payment and outcome.
 * @tag pay-checkout
 *
 * @attr {string} status - Set by the element: the session's status, once it is known.
 *
 * @slot idle - What a kiosk shows between sales.
 * @slot card-fields - The provider's own hosted card fields, shown for a form that needs a card token.
 * @slot qris-logo - Your licensed QRIS logo, above the code.
 * @slot logo-<method> - Your licensed logo for a method, as in `logo-gopay` or `logo-va_bca`.
 *
 * @event {CustomEvent<{ url: string, method: 'GET' | 'POST' }>} pay-navigate - The buyer is about to leave. Cancelable.
 *
 * @csspart base - The card.
 * @csspart summary - The merchant, the order and its amount.
 * @csspart shop - The merchant's name in the summary.
 * @csspart shop-logo - The merchant's logo, or its initial.
 * @csspart details-button - The button that shows the order's items.
 * @csspart items - The order's items.
 * @csspart stage - The room below the summary, where each screen is shown.
 * @csspart sale - A kiosk's line that says what is being paid for.
 * @csspart idle - A kiosk's screen between sales.
 * @csspart amount - Every amount.
 * @csspart fee - The line that names a fee which the provider adds.
 * @csspart button - Every large button and link.
 * @csspart methods - All the groups.
 * @csspart group - A group of methods.
 * @csspart fold - The row that opens a group, in a long list.
 * @csspart method - Each method.
 * @csspart logo - The box for a method's badge or logo.
 * @csspart current-method - The row that names the method being paid.
 * @csspart change-button - The button that shows the other methods.
 * @csspart consent - The box that asks whether to save the method.
 * @csspart input - The phone field.
 * @csspart code - The QR code with all around it.
 * @csspart above - What is above the QR code.
 * @csspart qr - The QR code's SVG.
 * @csspart placeholder - What holds the QR code's room while it loads.
 * @csspart below - What is below the QR code.
 * @csspart merchant - The merchant's name above a QRIS.
 * @csspart nmid - The merchant's NMID.
 * @csspart save-button - The button that saves a QRIS as an image.
 * @csspart field - A number or an amount to copy, with its label.
 * @csspart number - A virtual account number, a bill key or a retail code.
 * @csspart biller-code - The biller code that goes with a bill key.
 * @csspart copy-button - Each copy button.
 * @csspart barcode - A retail code's barcode.
 * @csspart cashier-name - The name to tell the cashier.
 * @csspart instructions - The steps for paying a number.
 * @csspart channel - The steps for one way to pay, such as an app or an ATM.
 * @csspart widget - The box around a provider's widget or card fields.
 * @csspart timer - The countdown.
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
 *
 * @cssprop [--pay-min-height] - The card's least height. Unset, the card fits its screen, in 43.25em of room that keeps the page still.
 */
export class PayCheckout extends PayElement {
  static override styles: CSSResultGroup = [baseStyles, logoStyles, checkoutStyles, kioskStyles];

  static override properties: PropertyDeclarations = {
    kiosk: flag,
    chime: flag,
    speak: flag,
    idleAfter: { type: Number, attribute: 'idle-after' },
    tokenize: { attribute: false },
  };

  /**
   * Fills the screen, keeps it awake, and shows the `idle` slot between sales.
   * @attr kiosk
   */
  kiosk = false;

  /**
   * Plays a chime on success.
   * @attr chime
   */
  chime = false;

  /**
   * Speaks the amount on success.
   * @attr speak
   */
  speak = false;

  /**
   * Seconds that a kiosk shows an outcome before it goes idle. The default is 8; `0` is for ever.
   * @attr idle-after
   */
  idleAfter?: number = IDLE_AFTER_SECONDS;

  /** Gives the card token for a signed form that needs one. Reject to have the buyer check the card. */
  tokenize?: Tokenize;

  protected readonly duty: Duty = 'checkout';
  private readonly provider = new ContextProvider(this, { context: sessionContext });
  private shown?: { session: SharedSession; showing?: string; phase: Phase; idle?: boolean };
  /** The id of the session whose details the buyer has opened. */
  private detailsOpenFor?: string;
  private timer?: ReturnType<typeof setTimeout>;

  constructor() {
    super();
    new ScreenAwake(this);
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  /** The method to go straight to. */
  private get soleMethod(): MethodView | undefined {
    const { view, method } = this.session;
    const [first, second] = view?.methods ?? [];
    const isSole = first && !second && (method ?? first).id === first.id;
    return isSole && startsUnasked(first, view!) ? first : undefined;
  }

  protected override willUpdate(): void {
    super.willUpdate();
    const { session } = this;
    this.provider.setValue(session.connection);
    session.connection.expectStart?.('sole');
    reflectStatus(this);
    this.toggleAttribute('kiosk', !!this.kiosk);
  }

  protected override updated(): void {
    const { session, shown: before, text } = this;
    const { phase, view } = session;
    const { showing } = session.state;
    const sameSession = before?.session === session && before.showing === showing;
    if (!sameSession || before.phase !== phase) {
      this.shown = { session, showing, phase };
      clearTimeout(this.timer);
      this.timer = undefined;
      rehearseAfter(phase, text);
      // Only a payment that comes in while the page watches is news: a reload stays silent.
      const wasDue = sameSession && before.phase !== 'loading' && !isSuccess(before.phase);
      if (wasDue && isSuccess(phase)) {
        if (this.chime) playChime();
        if (this.speak) {
          const amount = formatMoney(paidOf(view!).amount, view!.currency, text.lang, 'name');
          speak(text.t(phase === 'paid' ? 'spokenPaid' : (phase as 'saved'), amount), text.lang);
        }
      }
    }
    if (this.kiosk) this.timer ??= this.scheduleUnattended();
  }

  private scheduleUnattended(): ReturnType<typeof setTimeout> | undefined {
    const { session, soleMethod } = this;
    const renewAfter = RENEW_AFTER_MS[session.phase];
    if (renewAfter && soleMethod?.kind === 'qr') {
      return setTimeout(() => session.start(soleMethod.id), renewAfter);
    }
    const idleAfter = this.idleAfter ?? IDLE_AFTER_SECONDS;
    if (isEnding(session.phase) && !session.screen.urgent && idleAfter > 0) {
      return setTimeout(() => {
        this.shown!.idle = true;
        this.requestUpdate();
      }, idleAfter * 1000);
    }
  }

  protected override renderContent(): TemplateResult {
    const { session, text, kiosk, shown, soleMethod } = this;
    const { phase, view } = session;
    const { standsAlone, urgent, may } = session.screen;
    const isIdle = shown?.idle && shown.session === session && shown.phase === phase && !urgent;
    const awaitsSale = session.state.showing !== undefined && !view && phase !== 'invalid';
    if (awaitsSale || (kiosk && (isIdle || session.state === NO_SESSION))) {
      return html`<div class="idle" part="idle">
        <slot name="idle"><h2>${text.t('idle')}</h2></slot>
      </div>`;
    }
    // Templates of their own, so that what comes next replaces them and moves nothing.
    if (!view && !standsAlone) return this.renderLoading();
    const status = html`<pay-status exportparts=${PARTS}></pay-status>`;
    // A receipt has all that the summary had.
    const look = isSuccess(phase) && !urgent ? 'won' : '';
    if (hasReceipt(phase)) return html`<div class="stage ${look}" part="stage">${status}</div>`;

    const hasPicker = view && !standsAlone && !soleMethod;
    const choosing = hasPicker && may.choose;
    const logos = [...(view?.methods ?? []), ...(view?.ruledOut ?? [])].map((method) =>
      logoSlot(this, method),
    );
    // On a kiosk the code needs the room, and the amount is beside it.
    const summary =
      view &&
      phase !== 'invalid' &&
      (choosing || !kiosk ? this.renderSummary(view) : renderSale(text, view));
    return html`${summary || ''} ${this.renderCaution()}
      <div class="stage ${look}" part="stage">
        ${hasPicker ? html`<pay-method-picker exportparts=${PARTS}>${logos}</pay-method-picker>` : ''}
        ${standsAlone ? status : choosing ? '' : this.renderAttempt()}
      </div>`;
  }

  private renderSummary(view: SessionView): TemplateResult {
    const open = this.detailsOpenFor === view.id;
    const toggle = (): void => {
      this.detailsOpenFor = open ? undefined : view.id;
      this.requestUpdate();
    };
    return renderSummary(this.text, view, { open, toggle });
  }

  /** The outline of a summary and a few methods. */
  private renderLoading(): TemplateResult {
    const label = this.text.t('loading');
    const bones = [0, 1, 2, 3, 4].map(() => html`<div class="bone blank"></div>`);
    return html`<div class="stage" part="stage">
      ${
        this.kiosk
          ? spinner(label)
          : html`<p class="muted" aria-busy="true">${label}</p>
              ${bones}`
      }
    </div>`;
  }

  private renderAttempt(): TemplateResult {
    const { soleMethod } = this;
    const display = this.session.display ?? displayOf(soleMethod?.kind);
    const id = soleMethod?.id;
    if (display === 'qr') {
      return html`<pay-qris exportparts=${PARTS} .autoStart=${!!id} .method=${id}>
        <slot name="qris-logo" slot="logo">${soleMethod && qrisMark(this)}</slot>
      </pay-qris>`;
    }
    if (display === 'code') {
      return html`<pay-va exportparts=${PARTS} .autoStart=${!!id} .method=${id}></pay-va>`;
    }
    return html`<pay-redirect
      exportparts=${PARTS}
      .autoStart=${!!id}
      .method=${id}
      .kiosk=${this.kiosk}
      .tokenize=${this.tokenize}
    >
      <slot name="card-fields" slot="card-fields"></slot>
    </pay-redirect>`;
  }
}
