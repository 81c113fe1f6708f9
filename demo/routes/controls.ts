import { Router } from 'express';
import type { SandboxPayment } from 'pay-elements/sandbox';
import { PayError, type Attempt, type PayEvent } from 'pay-elements/server';
import type { Simulation } from '../backend.js';
import { CONTROLS, isRefunding, type ControlName, type Situation } from '../controls.js';
import { formatPrice } from '../money.js';
import type { Order } from '../shop.js';
import { ownOrder } from './visitor.js';

/** What the sandbox's panel shows of an order. */
export interface PanelState {
  payment?: { provider: string; method: string; status: string; code?: string };
  hint: string;
  available: ControlName[];
  /** The HTTP status of each delivery. A dropped webhook has none. */
  webhooks: number[][];
  events: { type: string; detail: string; createdAt: string }[];
}

function detailOf(event: PayEvent): string {
  const { amount, currency } = event.session;
  switch (event.type) {
    case 'session.paid':
    case 'session.authorized':
      return formatPrice(amount, currency);
    case 'session.refunded':
      return formatPrice(event.amount, currency);
    case 'payment.unexpected':
      return event.reason;
    case 'attempt.failed':
      return event.attempt.failure ?? '';
    case 'method.saved':
      return event.savedMethod.label ?? '';
    default:
      return '';
  }
}

function hintFor({ session, payment }: Situation): string {
  const { status, attempt } = session;
  if (isRefunding(session)) return 'The refund waits for the provider to grant it.';
  if (status === 'authorized') return 'The money is held. Capture it, or cancel the hold.';
  if (status !== 'open') return `The session is ${status}.`;
  if (attempt?.status !== 'pending') return 'Pick a method in the checkout.';
  if (attempt.provider === 'static-qris') return 'Nobody reports this payment. Confirm it.';
  if (!payment) return 'Go on in the checkout.';
  return payment.status === 'pending'
    ? 'The provider is waiting for the buyer.'
    : 'The server has not heard yet. It will ask the provider by itself.';
}

const hasEnded = ({ status }: SandboxPayment): boolean =>
  status === 'expired' || status === 'canceled' || status === 'failed';

export function controlRoutes({ sandbox, clock }: Simulation): Router {
  const recordOf = (attempt?: Attempt): SandboxPayment | undefined =>
    sandbox
      .payments(attempt?.provider)
      .findLast(({ reference }) => reference === attempt?.reference);

  async function situationOf({ shop: { pay }, sessionId, editIds }: Order): Promise<Situation> {
    const sessions = await Promise.all([sessionId, ...editIds].map((id) => pay.getSession(id)));
    const session = sessions.at(-1)!;
    const attempts =
      session.type === 'save' ? [] : sessions.flatMap((each) => each?.attempts ?? []);
    const records = attempts.map(recordOf);
    const latest = session.attempt && records.pop();
    return {
      pay,
      sandbox,
      clock,
      session,
      payment: recordOf(session.attempt),
      ended: latest && hasEnded(latest) ? latest : undefined,
      earlier: records.findLast(
        (record) => record && (record.status === 'pending' || hasEnded(record)),
      ),
    };
  }

  async function stateOf(order: Order): Promise<PanelState> {
    const situation = await situationOf(order);
    const { session, payment } = situation;
    const references = session.attempts.map(({ reference }) => reference);
    return {
      payment: payment && {
        provider: payment.provider,
        method: payment.method,
        status: payment.status,
        code: payment.code,
      },
      hint: hintFor(situation),
      available: (Object.keys(CONTROLS) as ControlName[]).filter((name) =>
        CONTROLS[name].applies(situation),
      ),
      webhooks: sandbox
        .webhooks()
        .filter(({ reference }) => references.includes(reference))
        .map(({ replies }) => replies),
      events: [...order.events.values()].map((event) => ({
        type: event.type,
        detail: detailOf(event),
        createdAt: event.createdAt,
      })),
    };
  }

  return Router()
    .get('/orders/:orderId/sandbox', async (request, response) => {
      response.json(await stateOf(ownOrder(request, response)));
    })
    .post('/orders/:orderId/sandbox/:control', async (request, response) => {
      const order = ownOrder(request, response);
      const situation = await situationOf(order);
      const name = request.params.control as ControlName;
      if (!Object.hasOwn(CONTROLS, name) || !CONTROLS[name].applies(situation)) {
        throw new PayError(
          'invalid_request',
          'That does not apply to the order as it is now.',
          409,
        );
      }
      const webhook = request.body?.dropWebhook ? 'drop' : 'send';
      await CONTROLS[name].run(situation as Required<Situation>, { webhook });
      response.json(await stateOf(order));
    });
}
