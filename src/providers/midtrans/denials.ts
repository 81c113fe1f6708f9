import type { Outcome } from '../../contract/provider.js';
import type { Decline } from '../../protocol/view.js';
import { quote } from '../shared/quote.js';
import type { Transaction } from './transaction.js';

/** The codes of a card's bank. Lost, stolen and suspect cards are only `declined`, on purpose. */
const CARD_CODES: [Decline, string[]][] = [
  ['insufficient_funds', ['51']],
  ['limit_exceeded', ['61', '65']],
  ['account_blocked', ['46', '62']],
  ['invalid_card', ['14', '15', '25', '33', '54', '56', '82', '83', '6P']],
  ['authentication_failed', ['38', '55', '75']],
  ['unavailable', ['03', '13', '19', '22', '90', '91', '92', '96']],
];
const INVALID_MERCHANT = '03';

function cardDecline({ channel_response_code: code, status_message }: Transaction): Decline {
  if (/not authenticated/i.test(status_message ?? '')) return 'authentication_failed';
  // The two codes can differ, and the one in the message is the bank's own.
  const given = [/\bcode \[(\w+)\]/i.exec(status_message ?? '')?.[1], code];
  const known = given.flatMap((each) =>
    CARD_CODES.filter(([, codes]) => codes.includes(each ?? '')),
  );
  return known[0]?.[0] ?? 'declined';
}

/** What the buyer and the log are told of a denied transaction. */
export function denialOf(transaction: Transaction): Pick<Outcome, 'failure' | 'detail'> {
  const { channel_response_code: code, channel_response_message, status_message } = transaction;
  const isCard = transaction.payment_type === 'credit_card';
  const detail = quote([
    status_message,
    code && `channel code ${code}`,
    channel_response_message,
    transaction.fraud_status === 'deny' && 'denied by the fraud check',
    isCard && code === INVALID_MERCHANT && 'ask Midtrans to check your merchant id at the bank',
  ]);
  return { failure: isCard ? cardDecline(transaction) : 'declined', detail: detail || undefined };
}
