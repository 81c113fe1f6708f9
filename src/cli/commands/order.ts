import { PayError } from '../../protocol/errors.js';
import type { Session } from '../../server/index.js';
import { transactionOf } from '../../service/api/present.js';
import { readArguments, UsageError, type Command } from '../command.js';
import { PROVIDER_IDS } from '../../catalogue/index.js';
import { BOOKS_HELP, BOOKS_OPTIONS, withBooks } from '../open-books.js';
import { columns, print, printJson, shortTime } from '../../service/terminal.js';

/** Answers "did they pay?" in one line. */
function verdict(session: Session): string {
  const { status, amount, currency, refundedAmount, paidAt, attempt, confirmed } = session;
  const money = `${amount} ${currency}`;
  const how = `by ${attempt?.method} through ${attempt?.provider}`;
  if (status === 'saved') return `saved a method ${how}; no money was due`;
  if (status === 'authorized') return `not paid yet: ${money} is held ${how}`;
  if (!paidAt) return `not paid (${status}), ${money}`;
  const came = `${confirmed?.amount ?? amount} ${currency}`;
  const word = confirmed
    ? `, confirmed by ${confirmed.by ?? 'the shop'} for a bill of ${money}`
    : '';
  const paid = `paid ${came} ${how} at ${shortTime(paidAt)}${word}`;
  if (status !== 'paid') return `${status}; it had been ${paid}`;
  return Number(refundedAmount) > 0 ? `${paid}, of which ${refundedAmount} is refunded` : paid;
}

export const command: Command = {
  help: `Usage: pay-elements order <id> [options]

Says whether an order was paid, and lists its sessions, attempts, webhooks, payments, refunds and
events. <id> is your order id, a transaction id, or the reference in the provider's dashboard.

${BOOKS_HELP}`,

  async run(args) {
    const { options, words } = readArguments(args, BOOKS_OPTIONS, 1);
    const id = words[0]?.trim();
    if (!id) throw new UsageError('Name the order, as in: pay-elements order INV-1001.');
    await withBooks(options, 'read', async (books) => {
      const named = await books.findByAnyId(id, PROVIDER_IDS);
      // The id may be that of an expired session, whose order was paid in a later one.
      const session = named && (await books.pay.findSession(named.orderId));
      if (!session) {
        const message = `No order has the id ${JSON.stringify(id)}. Check it, letter case too.`;
        throw new PayError('not_found', message);
      }
      const timeline = await books.pay.timeline(session.orderId);
      if (options.json) {
        return printJson({
          transaction: transactionOf(session),
          timeline: timeline.map(({ sessionId, ...entry }) => ({
            ...entry,
            transaction_id: sessionId,
          })),
        });
      }
      print(`Order ${session.orderId}: ${verdict(session)}${session.livemode ? '' : ' (a test)'}`);
      if (timeline.some(({ status }) => status === 'unexpected')) {
        print('Money came in that does not count for this order. See "unexpected" below.');
      }
      const unconfirmed = timeline.some(({ summary }) => summary.startsWith('payment.unconfirmed'));
      if (unconfirmed && !session.paidAt) {
        print(
          'The buyer may have paid, and the provider has not confirmed it. Look in its dashboard.',
        );
      }
      const rows = timeline.map(({ at, kind, sessionId, summary }) => [
        shortTime(at),
        kind,
        kind === 'session' ? `${sessionId} ${summary}` : summary,
      ]);
      print(`\n${columns(rows)}`);
    });
  },
};
