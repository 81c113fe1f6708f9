import type { CSSResultGroup, PropertyDeclarations, TemplateResult } from 'lit';
import type { Action, FormAction } from '../../protocol/actions.js';
import type { SessionView } from '../../protocol/view.js';
import { ActionElement } from '../base/action-element.js';
import { baseStyles } from '../base/base.styles.js';
import { flag } from '../base/flag.js';
import { html } from '../base/html.js';
import { button, notice, spinner, webUrl } from '../base/templates.js';
import { renderLeaving } from '../screens/link-screen.js';
import { renderMessage } from '../screens/message.js';
import { dueOf } from '../screens/money.js';
import { reportConfinement } from '../screens/navigation.js';
import { qrStyles } from '../screens/qr-code.js';
import { renderActions, renderPaidButton, renderTimer } from '../screens/waiting.js';
import type { Display } from '../session/phase.js';
import { redirectStyles } from './pay-redirect.styles.js';
import { postForm } from './post-form.js';
import { Widget } from './widget.js';

/** Asks the provider's own tokeniser for a token of the card in the provider's own fields. */
export type Tokenize = (request: { action: FormAction; view: SessionView }) => Promise<string>;

const SHOWN_HERE: Action['type'][] = ['redirect', 'form', 'wait', 'sdk'];

/**
 * @summary Leads to a hosted page or a wallet's app, posts a signed form, or hosts a provider's widget.
 * @tag pay-redirect
 *
 * @slot card-fields - The provider's own hosted card fields, shown for a form that needs a card token.
 *
 * @event {CustomEvent<{ url: string, method: 'GET' | 'POST' }>} pay-navigate - The buyer is about to leave. Cancelable.
 *
 * @csspart base - The card.
 * @csspart button - Every button and link.
 * @csspart code - The QR code with all around it.
 * @csspart above - What is above the QR code.
 * @csspart qr - The QR code's SVG.
 * @csspart placeholder - What holds the QR code's room while it loads.
 * @csspart below - What is below the QR code.
 * @csspart widget - The box around a provider's widget or card fields.
 * @csspart amount - The amount.
 * @csspart fee - The line that names a fee which the provider adds.
 * @csspart timer - The countdown.
 * @csspart message - An outcome or another whole-screen message.
 * @csspart icon - The message's icon.
 * @csspart heading - The screen's heading.
 * @csspart hint - The line that says what to do.
 * @csspart notice - A warning or an error above the screen.
 * @csspart save-button - The button that saves a wallet's QR code as an image.
 * @csspart actions - The row of buttons below the screen.
 * @csspart paid-button - The "I have paid" button.
 * @csspart receipt - The facts of a payment that was made.
 * @csspart print-button - The button that prints.
 * @csspart return-link - The link to the session's `returnUrl`.
 */
export class PayRedirect extends ActionElement {
  static override styles: CSSResultGroup = [baseStyles, qrStyles, redirectStyles];

  static override properties: PropertyDeclarations = {
    kiosk: flag,
    tokenize: { attribute: false },
  };

  /**
   * The screen is not the buyer's own, so every link is shown as a QR code to scan.
   * @attr kiosk
   */
  kiosk = false;

  /** Gives the card token for a signed form that needs one. Reject to have the buyer check the card. */
  tokenize?: Tokenize;

  protected readonly display: Display = 'other';
  private widget?: Widget;
  /** How far the form of an attempt has come. */
  private posting?: { attemptId: string; cardRefused?: boolean };
  /** A frame that could not move the page around it may still open a tab. */
  private formTarget: '_top' | '_blank' = '_top';

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.removeWidget();
  }

  private removeWidget(): void {
    this.widget?.remove();
    this.widget = undefined;
  }

  private mountAgain = (): void => {
    this.removeWidget();
    this.requestUpdate();
  };

  protected override willUpdate(): void {
    super.willUpdate();
    const { action, attemptId, session, widget } = this;
    if (widget?.session !== session || widget.attemptId !== attemptId) this.removeWidget();
    if (this.posting?.attemptId !== attemptId) this.posting = undefined;
    if (action?.type === 'sdk') this.widget ??= new Widget(session, attemptId!, this.mountAgain);
  }

  protected override updated(): void {
    super.updated();
    const { action } = this;
    if (action?.type === 'sdk') void this.widget?.mount(this, action, this.text.lang);
  }

  protected override flawOf(action: Action): string | undefined {
    if (!SHOWN_HERE.includes(action.type))
      return `The ${action.type} action is of an unknown type.`;
    const isUnsafe = action.type === 'form' && !webUrl(action.url);
    return isUnsafe ? 'The form action has an unsafe address.' : super.flawOf(action);
  }

  private async post(action: FormAction): Promise<void> {
    const { session, text, tokenize } = this;
    const { url, tokenField } = action;
    if (this.posting && !this.posting.cardRefused) return;
    if (tokenField && !tokenize) {
      return session.reportTrouble('unsupported', 'Set the tokenize property for this form.');
    }
    const posting: typeof this.posting = (this.posting = { attemptId: this.attemptId! });
    const release = (): void => {
      if (this.posting === posting) this.posting = undefined;
      this.requestUpdate();
    };
    const fields = { ...action.fields };
    session.say();
    try {
      if (tokenField) {
        fields[tokenField] =
          (await tokenize!({ action, view: session.view! })) || (await Promise.reject());
      }
    } catch {
      // The tokeniser's error may quote the card, so it goes no further.
      posting.cardRefused = true;
      session.say(text.t('cardInvalid'));
      session.emit('pay-error', { code: 'tokenize_failed', message: 'tokenize gave no token.' });
      return;
    }
    // The attempt may have ended while the tokeniser worked.
    if (this.posting !== posting || !this.isConnected) return release();
    if (!session.emit('pay-navigate', { url, method: 'POST' })) return release();
    // The button stays off until the buyer is back on this page, or the page's CSP stops the form.
    const outcome = await postForm(this.ownerDocument, { url, fields, target: this.formTarget });
    release();
    if (outcome === 'blocked')
      session.reportTrouble(outcome, "Add the form's host to form-action in the page's CSP.");
    // With a tab open in front of this one, the form did leave.
    else if (outcome === 'stayed' && !this.ownerDocument.hidden) this.offerTab();
  }

  private offerTab(): void {
    const { scene, formTarget } = this;
    this.formTarget = '_blank';
    if (formTarget === '_top') scene.tell(this.text.t('tapAgain'));
    else reportConfinement(scene, 'allow-forms and allow-top-navigation');
  }

  private get methodName(): string {
    const { method } = this.session;
    return method ? this.text.methodName(method) : '';
  }

  protected renderAction(action?: Action): TemplateResult {
    const { text, widget, posting, scene } = this;
    if (!action) return spinner(text.t('loading'));
    if (action.type === 'form') {
      const onPress = posting && !posting.cardRefused ? undefined : () => this.post(action);
      if (!action.tokenField) return renderLeaving(scene, button(text.t('continue'), onPress));
      return this.renderWidget(
        html`<slot name="card-fields"></slot>
          ${notice(posting?.cardRefused ? text.t('cardInvalid') : '', 'bad')}`,
        { onPress },
      );
    }
    if (action.type === 'sdk') {
      const sending = this.session.state.starting;
      return this.renderWidget(
        html`<slot name="widget"></slot
          >${widget?.mounted && !sending ? '' : spinner(text.t('loading'))}`,
        sending ? undefined : widget?.button,
      );
    }
    const controls = html`${renderTimer(scene)}${renderActions(renderPaidButton(scene))}`;
    return renderMessage(scene, this.session.screen.may.change ? controls : undefined);
  }

  private renderWidget(
    content: TemplateResult,
    payButton?: { onPress?: () => unknown },
  ): TemplateResult {
    const { text } = this;
    const view = this.session.view!;
    const label =
      view.type === 'save' ? text.t('continue') : text.t('pay', text.money(dueOf(view)));
    return html`<div
      class="widget step"
      part="widget"
      tabindex="-1"
      role="group"
      aria-label=${this.methodName}
    >
      ${content}${payButton && button(label, payButton.onPress)}
    </div>`;
  }
}
