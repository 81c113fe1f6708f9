import type { Call, Outcome, ProviderAttempt, ProviderData } from '../../contract/provider.js';
import type { CoreApi } from './core-api.js';
import { namesOnlyItself, paymentData, toOutcome, type Transaction } from './transaction.js';

// One Snap page can hold several transactions, and its order id finds only the latest of those
// that answer to it. The others are known by the ids in notifications, which are not signed.

/** Each id has a key of its own in the attempt's data, so that none displaces another. */
const KEY = 'transaction:';

const statusOf = (transaction: Transaction): string => toOutcome(transaction).status;
const hasMoney = (transaction: Transaction): boolean =>
  ['paid', 'refunded'].includes(statusOf(transaction));
export const isDenied = (transaction: Transaction): boolean => statusOf(transaction) === 'failed';
const hasEnded = (transaction: Transaction): boolean =>
  ['failed', 'expired', 'canceled'].includes(statusOf(transaction));

function keptIds({ data }: ProviderAttempt): string[] {
  return Object.keys(data)
    .filter((key) => key.startsWith(KEY) && data[key] === 'watched')
    .map((key) => key.slice(KEY.length));
}

/** The page's transactions, as far as they are known. Once one has paid, that alone. */
export async function knownTransactions(
  core: CoreApi,
  attempt: ProviderAttempt,
  call: Call,
): Promise<Transaction[]> {
  const { reference, data } = attempt;
  const found: Transaction[] = [];
  const failures: unknown[] = [];
  for (const id of data.paidWith ? [data.paidWith] : [undefined, ...keptIds(attempt)]) {
    if (id && found.some(({ transaction_id }) => transaction_id === id)) continue;
    const transaction = await core.find({ reference, id }, call).catch((error: unknown) => {
      failures.push(error);
    });
    if (transaction) found.push(transaction);
  }
  // A look-up that fails must not hide the money that another has found.
  if (failures.length > 0 && !found.some(hasMoney)) throw failures[0];
  return found;
}

/** Why a transaction that names no order cannot be taken for the notified one, if it cannot. */
async function objectionTo(
  transaction: Transaction,
  { transactionId = '', signedCode, signedAmount }: ProviderData,
  known: () => Promise<Transaction[]>,
): Promise<string | undefined> {
  if (!namesOnlyItself(transaction, transactionId)) return 'belongs to another order';
  if (Number(transaction.gross_amount) !== Number(signedAmount)) return 'has another amount';
  if (hasMoney(transaction)) {
    return signedCode === '200' ? undefined : 'is paid, which the signed code does not say';
  }
  if (statusOf(transaction) !== 'pending') return `is ${statusOf(transaction)}`;
  if (signedCode !== '200' && signedCode !== '201') return 'is open, against the signed code';
  // A kept id gets canceled, and counts once it is paid. The real one comes before any copy.
  return (await known()).every(hasEnded) ? undefined : 'is not the one that the page has open';
}

function outcomeOf(attempt: ProviderAttempt, transactions: Transaction[]): Outcome | undefined {
  const telling =
    transactions.find(hasMoney) ??
    transactions.findLast((each) => statusOf(each) === 'pending') ??
    transactions.find((each) => !hasEnded(each)) ??
    transactions.find(isDenied) ??
    transactions.at(-1);
  if (!telling) return undefined;

  const outcome = toOutcome(telling, attempt.paid);
  const { paidWith } = attempt.data;
  const data = paidWith ? {} : paymentData(outcome, outcome.paymentId);
  const aliases: string[] = [];
  for (const each of transactions) {
    if (!each.transaction_id) continue;
    aliases.push(each.transaction_id);
    data[KEY + each.transaction_id] = isDenied(each) ? 'denied' : 'watched';
  }
  const unprovenId = telling.order_id === attempt.reference ? undefined : telling.order_id;
  return { ...outcome, aliases, unprovenId, data };
}

/** What has become of the page's transactions. `objection` says why a notified one was left out. */
export async function readTransactions(
  core: CoreApi,
  attempt: ProviderAttempt,
  call: Call,
  hint: ProviderData = {},
): Promise<{ outcome?: Outcome; objection?: string }> {
  const { reference, data } = attempt;
  let looking: Promise<Transaction[]> | undefined;
  const known = (): Promise<Transaction[]> => (looking ??= knownTransactions(core, attempt, call));

  const id = hint.transactionId;
  const isNew = id && !(data.paidWith ? [data.paidWith] : keptIds(attempt)).includes(id);
  const notified = isNew ? await core.findAnyones({ reference, id }, call) : undefined;
  const objection =
    notified && notified.order_id !== reference
      ? await objectionTo(notified, hint, known)
      : undefined;
  if (!notified || objection) {
    const outcome = outcomeOf(attempt, await known());
    return {
      outcome,
      objection: objection && `A notification names a transaction that ${objection}.`,
    };
  }
  if (hasMoney(notified)) return { outcome: outcomeOf(attempt, [notified]) };
  // Beside the transaction that paid, the rest are tries given up.
  return {
    outcome: outcomeOf(attempt, [...(await known()), ...(data.paidWith ? [] : [notified])]),
  };
}
