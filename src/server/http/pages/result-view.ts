import { isProcessing } from '../../../protocol/actions.js';
import type { AttemptView, SessionView } from '../../../protocol/view.js';

/** How a saved method's id begins, which is all that the elements need of it. */
const SAVED = 'sm_';

/** The steps and the action tell how to pay, and a saved method's label names an account. */
function outcomeOf(attempt: AttemptView): AttemptView {
  const { id, method, label, status, expiresAt, action, failure, debits, held } = attempt;
  return {
    id,
    ...(method.startsWith(SAVED) ? { method: SAVED } : { method, label }),
    status,
    expiresAt,
    action: isProcessing(action) ? { type: 'wait', reason: 'processing' } : undefined,
    failure,
    debits,
    held,
  };
}

/**
 * What whoever holds an attempt's reference may see, and the provider is one of them: all that is
 * known of the money, and nothing of what was bought or how to pay. Each field is picked by name.
 */
export function resultOf(view: SessionView): SessionView {
  const { id, version, orderId, status, amount, currency, expiresAt, serverTime } = view;
  const { type, livemode, returnUrl, merchant, attempt } = view;
  const { checking, receipt, refundedAmount, strayPayments, paidElsewhere } = view;
  return {
    ...{ id, version, orderId, status, amount, currency, expiresAt, serverTime },
    ...{ type, livemode, returnUrl },
    ...{ checking, receipt, refundedAmount, strayPayments, paidElsewhere },
    // The logo's host is not in the page's policy.
    merchant: merchant && { name: merchant.name, contactUrl: merchant.contactUrl },
    methods: [],
    attempt: attempt && outcomeOf(attempt),
  };
}
