import { failing, openBank, PAID, refunded } from './bank.js';
import { MINUTE } from './time.js';

// Orders on the scripted provider that each have one kind of case.

export const BY = { by: 'staff-1', note: 'Seen in the dashboard' };
export const SHORT = { ...PAID, amount: '149000' };

type Bank = Awaited<ReturnType<typeof openBank>>;
type Order = Awaited<ReturnType<Bank['order']>>;

export const caseOf = async (order: Pick<Order, 'current'>, at = 0) =>
  (await order.current()).cases![at];

/** How each of the session's cases was closed, or `open`. */
export const endsOf = async (order: Pick<Order, 'current'>) =>
  (await order.current()).cases!.map(({ resolution }) => resolution?.type ?? 'open');

export const codeOf = (call: Promise<unknown>) =>
  call.then(
    () => 'done',
    (error) => error.code,
  );

export async function paidShort(bank: Bank, method = 'va_bca', money = SHORT) {
  const order = await bank.order({}, method);
  bank.says = money;
  await order.hear(money);
  return { ...order, caseId: (await caseOf(order)).id };
}

export async function unconfirmed(bank: Bank, claim = PAID) {
  const order = await bank.order();
  await order.cue(claim);
  await bank.advance(6 * MINUTE, MINUTE);
  return { ...order, caseId: (await caseOf(order)).id };
}

export async function doubted() {
  const bank = await openBank({ create: failing('unknown', 'Timed out.') });
  bank.says = { status: 'unknown' };
  const order = await bank.order({}, null);
  await order.pick('ovo').catch(() => undefined);
  await bank.advance(6 * MINUTE, MINUTE);
  delete bank.script.create;
  return { bank, order, caseId: (await caseOf(order)).id };
}

/** A refund of 50,000 that was counted, and that the bank then sent back. */
export async function failedRefund() {
  const bank = await openBank();
  const order = await bank.paidOrder();
  const { refund } = await bank.pay.refund(order.id, { amount: 50000, idempotencyKey: 'a' });
  await order.cue(
    (bank.says = refunded('0', { failedRefunds: [{ id: refund.id, providerId: 'r' }] })),
  );
  return { bank, order, caseId: (await caseOf(order)).id };
}
