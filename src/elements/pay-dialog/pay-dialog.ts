import { ContextProvider } from '@lit/context';
import type { CSSResultGroup, PropertyDeclarations, TemplateResult } from 'lit';
import { baseStyles } from '../base/base.styles.js';
import { flag } from '../base/flag.js';
import { html } from '../base/html.js';
import { PayElement } from '../base/pay-element.js';
import { icon } from '../base/templates.js';
import { CHECKOUT_PARTS } from '../pay-checkout/parts.js';
import type { Tokenize } from '../pay-redirect/pay-redirect.js';
import { sessionContext } from '../session/context.js';
import { reflectStatus } from '../session/reflect-status.js';
import type { Duty } from '../session/shared-session.js';
import { isEnding, isSuccess } from '../session/phase.js';
import { addEntry } from './back-button.js';
import { showModal } from './modal.js';
import { dialogStyles } from './pay-dialog.styles.js';

const CROSS = 'M6 6l12 12M18 6L6 18';
const CHECKOUT_SLOT = /^(logo-|qris-logo$|card-fields$)/;

/** Two payments at once would invite paying the wrong one. */
export const shownDialogs = new Set<PayDialog>();

/**
 * The checkout over the page: a modal dialog, and a bottom sheet on a phone. Closing it cancels
 * nothing. It also has the slots and the parts of `<pay-checkout>`.
 *
 * @summary The checkout over the page.
 * @tag pay-dialog
 *
 * @attr {string} status - Set by the element: the session's status, once it is known.
 *
 * @slot - Your own content, below the checkout.
 *
 * @event {CustomEvent<{ status: SessionStatus | 'unknown', view?: SessionView }>} pay-close - The dialog closed. `unknown` means that the session never loaded.
 * @event {CustomEvent<{ url: string, method: 'GET' | 'POST' }>} pay-navigate - The buyer is about to leave. Cancelable.
 *
 * @csspart dialog - The native dialog.
 * @csspart base - The card.
 * @csspart close-button - The cross in the corner.
 * @csspart done-button - The button that closes the dialog once the session has ended.
 */
export class PayDialog extends PayElement {
  static override styles: CSSResultGroup = [baseStyles, dialogStyles];

  static override properties: PropertyDeclarations = {
    open: flag,
    chime: flag,
    speak: flag,
    tokenize: { attribute: false },
  };

  /**
   * Shows the dialog. The element turns it off when the buyer closes it.
   * @attr open
   */
  open = false;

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

  /** Gives the card token for a signed form that needs one. Reject to have the buyer check the card. */
  tokenize?: Tokenize;

  protected readonly duty: Duty = 'session';
  private readonly provider = new ContextProvider(this, { context: sessionContext });
  /** Present while the dialog is on screen. */
  private restorePage?: () => void;

  constructor() {
    super();
    // A shop's modal closes at a press outside it, and cancels all scrolling that it cannot see.
    for (const type of ['pointerdown', 'wheel', 'touchmove']) {
      this.addEventListener(type, (event) => {
        // What the shop slots in is its own, and its framework must hear of it.
        if (event.target === this) event.stopPropagation();
      });
    }
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    if (this.restorePage) this.dismiss();
  }

  private dismiss(): void {
    const { restorePage } = this;
    const { view } = this.state;
    this.open = false;
    if (!restorePage) return;
    this.restorePage = undefined;
    shownDialogs.delete(this);
    restorePage();
    const detail = { status: view?.status ?? 'unknown', view };
    this.dispatchEvent(new CustomEvent('pay-close', { detail, bubbles: true, composed: true }));
  }

  /** `close` comes a frame late, by when the dialog may be open again. */
  private onNativeClose({ target }: Event): void {
    if (!(target as HTMLDialogElement).open && this.restorePage) this.dismiss();
  }

  protected override willUpdate(): void {
    super.willUpdate();
    const { connection } = this.session;
    this.provider.setValue(connection);
    if (this.open) connection.expectStart?.('sole');
    else this.dismiss();
    reflectStatus(this);
    this.toggleAttribute('open', this.open);
  }

  protected override updated(): void {
    if (!this.open || this.restorePage) return;
    shownDialogs.forEach((other) => other.dismiss());
    shownDialogs.add(this);
    addEntry();
    this.restorePage = showModal(this.renderRoot.querySelector('dialog')!);
  }

  protected override renderFrame(): TemplateResult {
    return html`<dialog
      part="dialog"
      aria-label=${this.text.t('payment')}
      @cancel=${this.dismiss}
      @close=${this.onNativeClose}
    >
      ${super.renderFrame()}
    </dialog>`;
  }

  /** A closed dialog holds no checkout, so that it starts no attempt and loads no widget. */
  protected override renderContent(): TemplateResult | undefined {
    if (!this.open) return undefined;
    const { text } = this;
    const { phase, view } = this.session;
    const slots = [...this.children]
      .map(({ slot }) => slot)
      .filter((name) => CHECKOUT_SLOT.test(name));
    return html`<button
        class="close"
        part="close-button"
        aria-label=${text.t('close')}
        @click=${this.dismiss}
      >
        ${icon(CROSS)}
      </button>
      <div class="body" tabindex="-1">
        <pay-checkout
          exportparts=${CHECKOUT_PARTS}
          .chime=${this.chime}
          .speak=${this.speak}
          .tokenize=${this.tokenize}
          >${slots.map((name) => html`<slot name=${name} slot=${name}></slot>`)}</pay-checkout
        >
        <slot></slot>
      </div>
      ${
        isEnding(phase)
          ? html`<button
              class="button done ${isSuccess(phase) && !view?.returnUrl ? '' : 'plain'}"
              part="button done-button"
              @click=${this.dismiss}
            >
              ${text.t(isSuccess(phase) ? 'done' : 'close')}
            </button>`
          : ''
      }`;
  }
}
