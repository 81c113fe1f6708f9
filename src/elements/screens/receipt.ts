import type { TemplateResult } from 'lit';
import { html } from '../base/html.js';
import type { Phase } from '../session/phase.js';
import { itemFacts, renderFacts, type Fact } from './facts.js';
import { feeFact, paidOf, renderAmount, renderFee } from './money.js';
import { printSlip, type Slip } from './print.js';
import type { Scene } from './scene.js';

export const hasReceipt = (phase: Phase): phase is 'paid' | 'authorized' =>
  phase === 'paid' || phase === 'authorized';

function paymentFacts({ text, session }: Scene): Fact[] {
  const { method, view } = session;
  const { orderId, description, receipt } = view!;
  // A saved method's id names nothing, and an older server gives no label with it.
  const isNamed = method && (method.label || !method.id.startsWith('sm_'));
  return [
    [text.t('receiptOrder'), orderId],
    [text.t('details'), description],
    [text.t('receiptMethod'), isNamed ? text.methodName(method) : undefined],
    [text.t('receiptTime'), receipt && text.moment(receipt.paidAt)],
    [text.t('receiptReference'), receipt?.reference],
  ];
}

export function receiptSlip(scene: Scene): Slip | undefined {
  const { text } = scene;
  const { phase, view } = scene.session;
  if (!view || !hasReceipt(phase)) return;
  const { refundedAmount: amount = '', currency, strayPayments = [] } = view;
  const refunded = Number(amount) > 0 ? text.money({ amount, currency }) : undefined;
  return {
    merchant: view.merchant?.name,
    title: text.t(phase),
    amount: text.money(paidOf(view)),
    body: html`${renderFacts('items', itemFacts(text, view))}`,
    facts: [
      feeFact(text, paidOf(view)),
      ...paymentFacts(scene),
      [text.t('refunded'), refunded],
      ...strayPayments.map((payment): Fact => [text.t('receiptStray'), text.money(payment)]),
    ],
  };
}

/** `onward` is the way back to the shop, which comes before printing. */
export function renderReceipt(scene: Scene, onward?: TemplateResult): TemplateResult | undefined {
  const { text } = scene;
  const { phase, view } = scene.session;
  if (!view || !hasReceipt(phase)) return onward;
  const merchant: Fact = [text.t('receiptMerchant'), view.merchant?.name];
  return html`${renderAmount(text, paidOf(view))}${renderFee(text, paidOf(view))}
    ${renderFacts('receipt', [merchant, ...paymentFacts(scene)])}${onward}
    <button
      class="button plain"
      part="button print-button"
      @click=${() => printSlip(scene, receiptSlip(scene)!)}
    >
      ${text.t('printReceipt')}
    </button>`;
}
