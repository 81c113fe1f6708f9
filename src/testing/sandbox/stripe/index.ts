import { createHmac } from 'node:crypto';
import type { SandboxWebhook, SimulatorFactory } from '../core/types.js';
import { applyChange, endRefund, paymentLinkPaid, type StripeEvent } from './events.js';
import { Gateway, refuse, SECRET_KEY } from './gateway.js';
import { DECLINE_CODES, newId, seconds, type Decline, type Extra } from './objects.js';
import { stripeRoutes } from './routes.js';

const WEBHOOK_SECRET = 'whsec_sandbox';

export interface StripeSandbox {
  secretKey: string;
  webhookSecret: string;
  environment: 'sandbox';
  baseUrl: string;
}

export interface Controls {
  /** The next session or refund ends in a 500, which Stripe then replays for its idempotency key. */
  crashNextRequest(): void;
  /** From now on the account has Managed Payments on by default. */
  managePayments(): void;
}

function signed(url: string, type: string, object: object, created: number): SandboxWebhook {
  const event = { id: newId('evt'), object: 'event', created, livemode: false, type };
  const body = JSON.stringify({ ...event, data: { object } }, null, 2);
  const signature = createHmac('sha256', WEBHOOK_SECRET).update(`${created}.${body}`).digest('hex');
  const headers = {
    'content-type': 'application/json; charset=utf-8',
    'stripe-signature': `t=${created},v1=${signature}`,
  };
  return { url, headers, body };
}

export const stripeSimulator: SimulatorFactory<StripeSandbox & Controls, Extra> = (context) => {
  const gateway = new Gateway(context);
  const keys: StripeSandbox = {
    secretKey: SECRET_KEY,
    webhookSecret: WEBHOOK_SECRET,
    environment: 'sandbox',
    baseUrl: context.baseUrl,
  };
  const controls: Controls = {
    crashNextRequest() {
      gateway.crashes = true;
    },
    managePayments() {
      gateway.managesPayments = true;
    },
  };

  function webhooksOf(events: StripeEvent[]): SandboxWebhook[] {
    const [url, now] = [context.webhookUrl(), seconds(context.now())];
    return url ? events.map(([type, object]) => signed(url, type, object, now)) : [];
  }

  return {
    // Inherited, so that spreading or serialising the options gives the keys alone.
    options: Object.assign(Object.create(controls) as Controls, keys),
    routes: stripeRoutes(context, gateway),
    webhooks: (payment, change) => webhooksOf(applyChange(context, payment, change)),
    refusal: (words) => refuse(400, words),
    declines: () => Object.keys(DECLINE_CODES) as Decline[],
    waysToPay: () => ({ card: 'partial', oxxo: 'none' }),
    foreignPayment: (payment) => webhooksOf(paymentLinkPaid(context, payment)),
    endRefund: (payment, result) => webhooksOf(endRefund(context, payment, result)),
    refundsFailLate: true,
  };
};
