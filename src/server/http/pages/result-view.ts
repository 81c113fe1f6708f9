import type { SessionView } from '../../../protocol/view.js';
import { outcomeOf } from '../../rules/present.js';

/**
 * What whoever holds an attempt's reference may see, and the provider is one of them: all that is
 * known of the money, and nothing of what was bought or how to pay. Each field is picked by name.
 */
export function resultOf(view: SessionView): SessionView {
  const { id, version, orderId, status, amount, currency, expiresAt, serverTime } = view;
  const { type, livemode, returnUrl, replaced, merchant, attempt } = view;
  const { checking, receipt, refundedAmount, strayPayments, paidElsewhere } = view;
  return {
    ...{ id, version, orderId, status, amount, currency, expiresAt, serverTime },
    ...{ type, livemode, returnUrl, replaced },
    ...{ checking, receipt, refundedAmount, strayPayments, paidElsewhere },
    // The logo's host is not in the page's policy.
    merchant: merchant && { name: merchant.name, contactUrl: merchant.contactUrl },
    methods: [],
    attempt: attempt && outcomeOf(attempt),
  };
}
