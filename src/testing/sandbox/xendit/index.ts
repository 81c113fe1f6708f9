import type { SandboxWebhook, Simulator, SimulatorContext } from '../core/types.js';
import {
  BUSINESS_ID,
  CALLBACK_TOKEN,
  errorBody,
  guarded,
  iso,
  SECRET_KEY,
  type Account,
  type Decline,
  type Extra,
} from './account.js';
import { FAILURE_CODES } from './channels.js';
import { componentsRoutes } from './components.js';
import { disputeRoute, moveDispute, type DisputeStatus } from './disputes.js';
import { applyChange, endRefund, type XenditEvent } from './events.js';
import { paymentRoutes } from './payment-routes.js';
import { refundRoutes } from './refund-routes.js';
import { formRoute, resultPage, signFields } from './safe-acceptance.js';
import { sessionRoutes } from './session-routes.js';

/** The methods whose failed try ends the payment, and comes with its cause. */
const WALLETS = /^(gopay|shopeepay|dana|ovo|maya|gcash|grabpay|touchngo)$/;

interface Keys {
  secretKey: string;
  callbackToken: string;
  environment: 'sandbox';
  baseUrl: string;
}

interface Extras {
  /** The same options, with `card` through a stand-in for Xendit Components. */
  withComponents: Keys & { components: { scriptUrl: string } };
  /** The same options, with `card` through Safe Acceptance. */
  withSafeAcceptance: Keys & { safeAcceptance: { endpoint: string; sign: typeof signFields } };
  /** Ends the token that a payment saved, and sends its webhook in the background. */
  expireToken(payment: string): void;
  /** The next charge of a saved method fails, by default for lack of funds. */
  declineNextCharge(failureCode?: string): void;
  /** Takes a channel's code, `MERCHANT_INITIATED`, `OPTIONAL_3DS` or `DISPUTES` away from the account. */
  deactivate(feature: string): void;
  /** From now on a saved card needs 3-D Secure, unless its charge skips that. */
  challengeSavedCards(): void;
  /** Moves a payment's dispute on, and gives the webhooks to send. `reverse` loses one in full. */
  dispute(payment: string, status: DisputeStatus, amount?: number): SandboxWebhook[];
}

export function xenditSimulator(context: SimulatorContext<Extra>): Simulator<Keys & Extras, Extra> {
  const { baseUrl } = context;
  const account: Account = {
    context,
    payments: new Map(),
    tokens: new Map(),
    customers: new Map(),
    inactive: new Set(),
    challengesCards: false,
  };
  const keys: Keys = {
    secretKey: SECRET_KEY,
    callbackToken: CALLBACK_TOKEN,
    environment: 'sandbox',
    baseUrl,
  };
  const endpoint = `${baseUrl}/safe_acceptance`;
  const extras: Extras = {
    withComponents: { ...keys, components: { scriptUrl: `${baseUrl}/components.js` } },
    withSafeAcceptance: { ...keys, safeAcceptance: { endpoint, sign: signFields } },
    expireToken(payment) {
      const token = account.tokens.get(context.find(payment)?.extra.tokenId ?? '');
      if (!token) throw new Error(`The payment "${payment}" has saved no method.`);
      token.status = 'EXPIRED';
      context.notify(token.row, 'saved');
    },
    declineNextCharge(failureCode = 'INSUFFICIENT_BALANCE') {
      account.nextChargeFailure = failureCode;
    },
    deactivate(feature) {
      account.inactive.add(feature);
    },
    challengeSavedCards() {
      account.challengesCards = true;
    },
    dispute(payment, status, amount) {
      const row = context.find(payment);
      if (row?.paidAt === undefined) throw new Error(`The payment "${payment}" is not paid.`);
      return webhooksOf(moveDispute(account, row, status, amount));
    },
  };
  const api = [
    ...paymentRoutes(account),
    ...sessionRoutes(account),
    ...refundRoutes(account),
    disputeRoute(account),
  ];

  function webhooksOf(events: XenditEvent[]): SandboxWebhook[] {
    const url = context.webhookUrl();
    if (!url) return [];
    const created = iso(context.now());
    return events.map(([event, data]) => ({
      url,
      headers: { 'content-type': 'application/json', 'x-callback-token': CALLBACK_TOKEN },
      // A dispute comes with no envelope.
      body: JSON.stringify(
        event.startsWith('dispute.')
          ? { event, ...data }
          : { event, business_id: BUSINESS_ID, created, data },
      ),
    }));
  }

  return {
    // Inherited, so that spreading or serialising the options gives the keys alone.
    options: Object.assign(Object.create(extras) as Extras, keys),
    routes: [...api.map(guarded), formRoute(account), ...componentsRoutes(account)],
    webhooks: (row, change) =>
      row.extra.kind === 'form' ? [] : webhooksOf(applyChange(account, row, change)),
    refusal: (words) => errorBody(400, 'API_VALIDATION_ERROR', words),
    declines: (method) => (WALLETS.test(method) ? (Object.keys(FAILURE_CODES) as Decline[]) : []),
    waysToPay: (method) =>
      method === 'xendit_link'
        ? { CARDS: 'partial', DANA: 'partial', OVO: 'none', BNI_VIRTUAL_ACCOUNT: 'none' }
        : undefined,
    endRefund: (row, result) => webhooksOf(endRefund(account, row, result)),
    afterHostedPage: (row) => (row.extra.kind === 'form' ? resultPage(row) : undefined),
  };
}
