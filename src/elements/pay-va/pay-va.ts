import type { CSSResultGroup, TemplateResult } from 'lit';
import type { TextKey } from '../../locales/en.js';
import type { CodeAction } from '../../protocol/actions.js';
import { ActionElement } from '../base/action-element.js';
import { baseStyles } from '../base/base.styles.js';
import { html } from '../base/html.js';
import { notice, verbatim } from '../base/templates.js';
import { dueOf, feeFact, renderFee } from '../screens/money.js';
import type { Slip } from '../screens/print.js';
import { qrStyles } from '../screens/qr-code.js';
import {
  orderFacts,
  renderActions,
  renderPaidButton,
  renderPrintButton,
  renderTimer,
} from '../screens/waiting.js';
import type { Display } from '../session/phase.js';
import { barcodeStyles, renderBarcode } from './barcode.js';
import { copyText } from './copy-text.js';
import { renderInstructions, type GeneralSteps } from './instructions.js';
import { vaStyles } from './pay-va.styles.js';

const COPIED_FOR_MS = 3000;
const FAILURE_FOR_MS = 15_000;

const bareOf = (value = ''): string => `${value}`.replace(/\s/g, '');

/** In fours, with no last digit left alone. */
const groupsOf = (bare: string): string[] =>
  bare.match(bare.length > 6 ? /.{5}$|.{1,4}/g : /.+/g) ?? [];

/**
 * @summary Shows a virtual account, a bill key or a retail code, with copy buttons and how to pay.
 * @tag pay-va
 *
 * @slot instructions - Your own steps, in place of the built-in ones.
 *
 * @event {CustomEvent<{ url: string, method: 'GET' | 'POST' }>} pay-navigate - The buyer is about to leave. Cancelable.
 *
 * @csspart base - The card.
 * @csspart field - A label with its value and its copy button.
 * @csspart number - The number, the bill key or the retail code.
 * @csspart biller-code - The biller code that goes with a bill key.
 * @csspart amount - The amount.
 * @csspart fee - The line that names a fee which the provider adds.
 * @csspart copy-button - Each copy button.
 * @csspart barcode - A retail code's barcode.
 * @csspart cashier-name - The name to tell the cashier.
 * @csspart instructions - The steps.
 * @csspart channel - The steps for one way to pay, such as an app or an ATM.
 * @csspart timer - The countdown.
 * @csspart button - Every other button.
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
export class PayVa extends ActionElement {
  static override styles: CSSResultGroup = [baseStyles, qrStyles, barcodeStyles, vaStyles];

  protected readonly display: Display = 'code';
  private lastCopy?: { value: string; done: boolean };

  private async copy(value: string): Promise<void> {
    const { session, text } = this;
    const copy = (this.lastCopy = { value, done: await copyText(this.ownerDocument, value) });
    const remark = text.t(copy.done ? 'copied' : 'copyFailed');
    session.say(remark);

    setTimeout(
      () => {
        if (this.lastCopy !== copy) return;
        this.lastCopy = undefined;
        if (session.remark === remark) session.say();
        this.requestUpdate();
      },
      copy.done ? COPIED_FOR_MS : FAILURE_FOR_MS,
    );
  }

  private renderField(part: string, label: TextKey, value = '', shown?: string): TemplateResult {
    const { text, lastCopy, session } = this;
    const bare = bareOf(value);
    // Groups are set apart by margins, so that copying by hand gives bare digits too.
    const groups = groupsOf(bare).map((group) => html`<span>${group}</span>`);
    // With no picker above to name the bank or the store, the number's label does.
    const { method } = session;
    const isUnnamed = part === 'number' && bare && !session.first('picker');
    const owner = isUnnamed && text.methodName(method!);
    const verb = text.t(lastCopy?.done && lastCopy.value === bare ? 'copied' : 'copy');
    return html`<div class="field" part="field">
      <p class="muted">
        ${owner ? html`${verbatim(owner)}<span>${' · '}</span>` : ''}<span>${text.t(label)}</span>
      </p>
      <button
        class="link copy ${bare ? '' : 'unseen'}"
        part="copy-button"
        aria-label="${verb}: ${text.t(label)}"
        @click=${() => this.copy(bare)}
      >
        ${verb}
      </button>
      <p class="value ${bare ? '' : 'blank'}" part=${part}>
        <bdi dir=${shown ? 'auto' : 'ltr'} translate="no">${shown ?? groups}</bdi>
      </p>
    </div>`;
  }

  private get isRetail(): boolean {
    return this.session.method?.kind === 'retail';
  }

  private get cashierName(): string | undefined {
    const { view } = this.session;
    return this.isRetail ? (view?.attempt?.steps?.tellCashier ?? view?.merchant?.name) : undefined;
  }

  private wording(action?: CodeAction): { label: TextKey; steps: GeneralSteps } {
    if (action?.billerCode) return { label: 'billKey', steps: 'billSteps' };
    if (this.isRetail) return { label: 'paymentCode', steps: 'retailSteps' };
    return { label: 'vaNumber', steps: 'vaSteps' };
  }

  private renderBarcode(action?: CodeAction): TemplateResult | undefined {
    return this.isRetail
      ? renderBarcode(bareOf(action?.number), this.text.t('barcode'))
      : undefined;
  }

  protected override get slip(): Slip | undefined {
    const { action, text, scene } = this;
    if (action?.type !== 'code') return super.slip;
    const { view, method } = this.session;
    return {
      merchant: view!.merchant?.name,
      title: text.t('payWith', text.methodName(method!)),
      amount: text.money(dueOf(view!)),
      body: html`${this.renderBarcode(action)}
        <p>${text.t(this.wording(action).label)}</p>
        <b dir="ltr">${groupsOf(bareOf(action.number)).join(' ')}</b>`,
      styles: barcodeStyles,
      facts: [
        feeFact(text, dueOf(view!)),
        [text.t('billerCode'), action.billerCode],
        [text.t('tellCashier'), this.cashierName],
        ...orderFacts(scene),
      ],
    };
  }

  protected renderAction(action?: CodeAction): TemplateResult {
    const { text, lastCopy, scene, cashierName } = this;
    const { view, method } = this.session;
    const name = method ? text.methodName(method) : '';
    const { label, steps } = this.wording(action);
    const barcode = this.renderBarcode(action);
    const due = view && dueOf(view);
    return html`${renderTimer(scene)}
      <div
        class="fields ${action ? 'step' : ''}"
        tabindex="-1"
        role="group"
        aria-label=${name || text.t('loading')}
        aria-busy=${!action}
      >
        ${barcode || (this.isRetail && !action) ? html`<div class="bars">${barcode}</div>` : ''}
        ${action?.billerCode ? this.renderField('biller-code', 'billerCode', action.billerCode) : ''}
        ${this.renderField('number', label, action?.number)}
        ${this.renderField('amount', 'amount', due?.amount, due && text.money(due))}
        ${
          cashierName &&
          html`<div class="field" part="field">
            <p class="muted">${text.t('tellCashier')}</p>
            <p class="value" part="cashier-name">${verbatim(cashierName)}</p>
          </div>`
        }
      </div>
      ${renderFee(text, due)}
      ${notice(action && lastCopy?.done === false ? text.t('copyFailed') : '', 'bad')}
      <div class=${action ? '' : 'awaited blank'} part="instructions">
        <slot name="instructions">
          ${renderInstructions(text, name, steps, action && view!.attempt!.steps)}
        </slot>
      </div>
      ${
        action
          ? renderActions(
              renderPaidButton(scene),
              renderPrintButton(scene, () => this.slip!),
            )
          : html`<div class="button unseen">${text.t('havePaid')}</div>`
      }`;
  }
}
