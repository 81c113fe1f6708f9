import { ProviderError } from '../../contract/provider-errors.js';
import { minutesFor } from '../shared/lifetime.js';
import { quote } from '../shared/quote.js';
import type { Channel } from './channels.js';
import { charge, chargedTransaction, chargeOutcome, chargeStatus } from './charge.js';
import type { CoreApi } from './core-api.js';
import { offerWithinLimits } from './limits.js';
import type { Product } from './product.js';
import { coreRefunds } from './refunds.js';
import { wordsOf } from './refusals.js';

const BLOCKED = 410;
/** For a QR or a wallet. Midtrans's own limit is unconfirmed, so this is that of its Snap page. */
const LONGEST_CODE_MINUTES = 7 * 24 * 60;

/** A QR, a wallet's link or a number to pay to. */
export function coreProduct(core: CoreApi, channel: Channel): Product {
  return {
    ...coreRefunds(core),
    methods: (terms) => offerWithinLimits(channel.offer, terms),

    async create(request, call) {
      const isNumber = channel.offer.kind === 'va' || channel.offer.kind === 'retail';
      const longest = isNumber ? Infinity : LONGEST_CODE_MINUTES;
      const expiry_duration = minutesFor(request, call.now, [1, longest]);
      const custom_expiry = { expiry_duration, unit: 'minute' };
      const fields = { ...channel.fields(request), custom_expiry };
      const reply = await charge(core, request, fields, call);
      const words = quote(wordsOf(reply.body));
      // The same code is given for a merchant's account that is blocked.
      if (reply.code === BLOCKED && /\buser\b/i.test(words)) {
        return { status: 'failed', failure: 'account_blocked', detail: words };
      }
      const outcome = chargeOutcome(chargedTransaction(core, reply, request), channel.action);
      if (outcome.status === 'failed' || outcome.status === 'unknown') {
        // The buyer has done nothing yet, so this is the bank's or the wallet's trouble.
        const message = `Midtrans could not open ${request.method} now. ${outcome.detail ?? ''}`;
        const kind = outcome.status === 'failed' ? 'unavailable' : 'unknown';
        throw new ProviderError(kind, message.trim());
      }
      if (outcome.status === 'pending' && !outcome.action) {
        throw new ProviderError('unknown', 'Midtrans sent a charge with nothing to pay to.');
      }
      return outcome;
    },

    status: (attempt, call) => chargeStatus(core, attempt, channel.action, call),

    async cancel({ reference, providerId: id }, call, reason) {
      const found = await core.end({ reference }, reason === 'expired' ? 'expire' : 'cancel', call);
      if (!found && id) await core.end({ reference, id }, 'cancel', call);
    },
  };
}
