import { setTimeout as sleep } from 'node:timers/promises';
import type { Sandbox } from '../../src/testing/sandbox/index.js';
import type { Order } from './plan.js';
import type { Instance } from './processes.js';

export const REFUND = 20000;
const RETRY_MS = 700;
const SHORT_LIFE_SECONDS = 10;

export interface Scene {
  sandbox: Sandbox;
  anyInstance(): Instance;
  /** The order that each paid reference was shown for. */
  paid: Map<string, string>;
  /** How staff settled each order's case. */
  resolutions: Map<string, string>;
}

/** Like people, buyers and the shop retry whatever fails. */
function retrying({ orderId, kind }: Order, scene: Scene) {
  async function until(call: (instance: Instance) => Promise<any>, done: (reply: any) => unknown) {
    for (; ; await sleep(RETRY_MS)) {
      const reply = await call(scene.anyInstance()).catch(() => undefined);
      if (reply && done(reply)) return reply;
      if (reply?.status < 500 && reply.status !== 429) {
        throw new Error(`${orderId} (${kind}) was refused: ${reply.error.message}`);
      }
    }
  }
  const merchant = (method: string, ...given: unknown[]) =>
    until(
      (instance) => instance.merchant(method, ...given),
      (reply) => !reply.error,
    );
  return { until, merchant };
}

export function openSession(order: Order, scene: Scene) {
  const { orderId, amount, kind } = order;
  const expiresIn = kind === 'paysAfterExpiry' ? SHORT_LIFE_SECONDS : undefined;
  return retrying(order, scene).merchant('createSession', {
    orderId,
    amount,
    currency: 'IDR',
    expiresIn,
  });
}

/** Does what one buyer and the shop do for an order. */
export async function buy(order: Order, scene: Scene): Promise<void> {
  const { orderId, amount, kind } = order;
  const { sandbox } = scene;
  const { until, merchant } = retrying(order, scene);
  const { id, token } = await openSession(order, scene);
  const becomes = (status: string) =>
    until(
      (instance) => instance.merchant('getSession', id),
      (session) => session.status === status,
    );

  /** Gives the QR or the number, or nothing if the session ran out first. */
  async function pick(method: string): Promise<string> {
    const { attempt } = await until(
      (instance) => instance.pick(token, method),
      (reply) =>
        reply.attempt?.action ||
        (kind === 'paysAfterExpiry' && reply.error?.code === 'session_closed'),
    );
    return attempt?.action.payload ?? attempt?.action.number;
  }

  async function pay(code: string, options = {}) {
    scene.paid.set(sandbox.payment(code).reference, orderId);
    await sandbox.pay(code, options);
  }

  /** The buyer pays too little, and several of the staff see to it at once. */
  async function settle(...calls: string[]) {
    await pay(await pick('qris'), { amount: amount - 1000 });
    const read = (instance: Instance) => instance.merchant('getSession', id);
    const [{ id: caseId }] = (await until(read, ({ cases }) => cases?.[0])).cases;
    const isOver = ({ error }) =>
      !error || /case_closed|not_confirmable|too_large/.test(error.code);
    const turn = amount % calls.length;
    const inTurn = [...calls.slice(turn), ...calls.slice(0, turn)];
    await Promise.all(
      inTurn.map((call) => until((instance) => instance.merchant(call, id, { caseId }), isOver)),
    );
    const { cases } = await until(read, (session) => session.cases?.[0].resolution);
    scene.resolutions.set(orderId, cases[0].resolution.type);
  }

  switch (kind) {
    case 'pays':
      return pay(await pick(amount % 2 ? 'qris' : 'va_bca'));
    case 'clicksTwice': {
      const [one, other] = await Promise.all([pick('qris'), pick('qris')]);
      if (one !== other) throw new Error(`${orderId} was shown two QRs.`);
      return pay(one);
    }
    case 'changesMethod':
      await pick('qris');
      return pay(await pick('va_bni'));
    case 'isRefunded':
      await pay(await pick('qris'));
      await becomes('paid');
      return merchant('refund', id, { amount: REFUND, idempotencyKey: 'once' });
    case 'paysTwice': {
      const codes = [await pick('va_bca'), await pick('qris')];
      return void (await Promise.all(codes.map((code) => pay(code, { late: true }))));
    }
    case 'paysTooLittleFirst':
      await pay(await pick('va_bca'), { amount: amount - 1000 });
      return pay(await pick('qris'));
    case 'paysAfterCancel': {
      const code = await pick('va_bca');
      await merchant('cancel', id);
      return pay(code, { late: true });
    }
    case 'hasStrayRefunded':
      return settle('refund', 'refund');
    case 'hasShortConfirmed':
      return settle('confirm', 'confirm');
    case 'hasStaffAtOdds':
      return settle('confirm', 'refund', 'dismiss');
    case 'paysAfterExpiry': {
      const code = await pick('va_bca');
      if (!code) return buy(order, scene);
      await becomes('expired');
      // Midtrans gives the time of a payment in whole seconds.
      await sleep(1000);
      return pay(code, { late: true });
    }
  }
}
