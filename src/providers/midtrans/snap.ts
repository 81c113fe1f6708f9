import { MINUTE } from '../../common/time.js';
import type {
  AttemptRequest,
  MethodOffer,
  Outcome,
  ProviderAttempt,
} from '../../contract/provider.js';
import { ProviderError } from '../../contract/provider-errors.js';
import { toJakartaTime } from '../shared/jakarta-time.js';
import { minutesFor } from '../shared/lifetime.js';
import { shortReturnUrl } from '../shared/return-url.js';
import { CHANNELS } from './channels.js';
import type { CoreApi } from './core-api.js';
import { notificationHeader, orderFields } from './order.js';
import type { Product } from './product.js';
import { coreRefunds } from './refunds.js';
import type { SnapApi } from './snap-api.js';
import { isDenied, knownTransactions, readTransactions } from './snap-transactions.js';

const SHORTEST_PAGE_MINUTES = 5;
const LONGEST_PAGE_MINUTES = 7 * 24 * 60;

/** The page with all of the account's methods. */
export const SNAP_OFFER: MethodOffer = { id: 'midtrans_snap', kind: 'hosted', refunds: 'partial' };
export const SNAP_VARIANT = 'snap';

const SNAP_NAMES = new Map([
  ...CHANNELS.map(({ offer, snapName }) => [offer.id, snapName] as const),
  ['google_pay', 'google_pay'],
]);

/** The same method on a page of its own, where Midtrans collects whatever it needs. */
export function inSnap(offer: MethodOffer): MethodOffer | undefined {
  const { id, kind, refunds, reversalWindowMs } = offer;
  if (!SNAP_NAMES.has(id)) return undefined;
  return { id, kind, refunds, reversalWindowMs, variant: SNAP_VARIANT };
}

function pageFields(request: AttemptRequest, start: number, minutes: number): object {
  const name = SNAP_NAMES.get(request.method);
  const returnUrl = shortReturnUrl(request);
  const back = { callback_url: returnUrl };
  const life = { duration: minutes, unit: 'minute' };
  return {
    ...orderFields(request),
    enabled_payments: name && [name],
    credit_card: { secure: true },
    callbacks: { finish: returnUrl, error: returnUrl },
    // A wallet's app does not go by `callbacks`.
    gopay: { enable_callback: true, ...back },
    shopeepay: back,
    dana: back,
    // Without a start, the clock would begin only when the buyer picks a method.
    expiry: { start_time: `${toJakartaTime(start)} +0700`, ...life },
    page_expiry: life,
  };
}

function pageStatus(attempt: ProviderAttempt, now: number): Outcome['status'] {
  const lapsed = now >= attempt.createdAt + LONGEST_PAGE_MINUTES * MINUTE;
  return lapsed || now >= attempt.expiresAt ? 'expired' : 'pending';
}

/** Midtrans's hosted page, with one method or with all. */
export function snapProduct(core: CoreApi, snap: SnapApi): Omit<Product, 'methods'> {
  return {
    ...coreRefunds(core),

    async create(request, call) {
      const name = SNAP_NAMES.get(request.method);
      if (name && (await snap.lacks(name, call))) {
        const message =
          `Midtrans’s Snap does not offer ${name} on this account. Have Midtrans activate it, ` +
          'and turn it on in the dashboard under Snap Preferences.';
        throw new ProviderError('refused', message, undefined, { notEnabled: true });
      }
      const minutes = minutesFor(request, call.now, [SHORTEST_PAGE_MINUTES, LONGEST_PAGE_MINUTES]);
      const fields = pageFields(request, call.now, minutes);
      const page = await snap.openPage(fields, notificationHeader(request), call);
      return {
        status: 'pending',
        providerId: page.token,
        action: { type: 'redirect', url: page.redirect_url },
        expiresAt: call.now + minutes * MINUTE,
      };
    },

    async status(attempt, call, hint) {
      const { outcome, objection } = await readTransactions(core, attempt, call, hint);
      // Midtrans knows no transaction until the buyer picks a method.
      if (!outcome) {
        const status = attempt.providerId ? pageStatus(attempt, call.now) : 'not_found';
        return { status, detail: objection };
      }
      const detail = objection ?? outcome.detail;
      if (outcome.status !== 'failed') return { ...outcome, detail };
      // After a denial the page stays open for another try.
      return { ...outcome, status: pageStatus(attempt, call.now), failure: undefined, detail };
    },

    async cancel(attempt, call, reason) {
      const token = attempt.providerId;
      const page = token && (await snap.closePage(token, call));
      const transactions = await knownTransactions(core, attempt, call);
      for (const transaction of transactions) await core.stop(transaction, reason, call);
      if (!token || page !== 'busy') return;
      if (transactions.every(isDenied) && pageStatus(attempt, call.now) === 'pending') {
        // The server tries again, by when the notification should have brought the id.
        const message =
          'Midtrans has a payment under way on this Snap page, and has not notified its id. ' +
          'If this lasts, check that its notifications reach this server.';
        throw new ProviderError('unavailable', message);
      }
      // With its payment stopped, the page would let the buyer begin another.
      await snap.closePage(token, call);
    },
  };
}
