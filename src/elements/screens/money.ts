import type { TemplateResult } from 'lit';
import type { BuyerFeeView, SessionView } from '../../protocol/view.js';
import { html } from '../base/html.js';
import type { Localizer } from '../base/localizer.js';
import { verbatim, withNumbers } from '../base/templates.js';
import type { Fact } from './facts.js';

export interface Money {
  amount: string;
  currency: string;
  /** The part of `amount` that the provider adds for the buyer. */
  fee?: string;
}

const withFee = (amount: string, currency: string, fee?: BuyerFeeView): Money => ({
  amount: fee?.total ?? amount,
  currency,
  fee: fee?.amount,
});

/** The sum that the buyer's bank will ask for. */
export const dueOf = ({ amount, currency, attempt }: SessionView): Money =>
  withFee(amount, currency, attempt?.buyerFee);

/** What the buyer paid, which rests on the session's amount unless the shop accepted another. */
export const paidOf = ({ amount, currency, receipt }: SessionView): Money =>
  withFee(receipt?.amount ?? amount, currency, receipt?.buyerFee);

export const feeFact = (text: Localizer, money?: Money): Fact => [
  text.t('fee'),
  money?.fee && text.money({ amount: money.fee, currency: money.currency }),
];

export function renderFee(text: Localizer, money?: Money): TemplateResult | undefined {
  const [, fee] = feeFact(text, money);
  if (fee)
    return html`<p class="muted fee" part="fee">${withNumbers(text.t('includesFee', fee))}</p>`;
}

export const renderAmount = (text: Localizer, money?: Money): TemplateResult =>
  html`<p class="amount" part="amount">${verbatim(money && text.money(money))}</p>`;
