import { randomBytes } from 'node:crypto';
import type {
  AttemptRequest,
  Call,
  MethodOffer,
  Outcome,
  ProviderAttempt,
} from '../../../contract/provider.js';
import { WebhookError } from '../../../contract/provider-errors.js';
import { sameSecret } from '../../../common/secrets.js';
import { invalidOption, wordOf } from '../../shared/options.js';
import { apiOf, hostOf } from '../hosts.js';
import { offerWithinLimits } from '../limits.js';
import type { BiSnapOptions, MidtransOptions } from '../options.js';
import { internationalPhone } from '../order.js';
import type { Product } from '../product.js';
import { BiSnapClient } from './client.js';
import { asOutcome, Holds } from './holds.js';
import { linkRefusal } from './refusals.js';
import { bindWallet, linkQuery, unbindWallet } from './wallets.js';

const OFFER: MethodOffer = {
  id: 'gopay_link',
  kind: 'ewallet',
  needs: 'phone',
  saves: 'always',
  holds: true,
  debits: true,
  refunds: 'partial',
};
const LONGEST_HOLD_SECONDS = 180 * 86_400;

function readHoldSeconds({ holdSeconds }: BiSnapOptions): number | undefined {
  if (holdSeconds === undefined) return undefined;
  if (Number.isInteger(holdSeconds) && holdSeconds >= 20 && holdSeconds <= LONGEST_HOLD_SECONDS) {
    return Math.min(holdSeconds, LONGEST_HOLD_SECONDS - 1);
  }
  const problem = `must be a whole number from 20 to ${LONGEST_HOLD_SECONDS} (180 days)`;
  throw invalidOption('midtrans', 'biSnap.holdSeconds', problem);
}

function readLang({ lang = 'id' }: BiSnapOptions): string {
  const language = wordOf(lang);
  if (language === 'id' || language === 'en') return language;
  throw invalidOption('midtrans', 'biSnap.lang', "must be 'id' or 'en'");
}

/** An old Gojek app sends a code even when the buyer backed out, and a new one sends "null". */
function approvedCode(query: URLSearchParams): string | undefined {
  const approved = query.get('success') === 'true' || query.get('result') === 'success';
  const code = query.get('authCode');
  return approved && code && code !== 'null' ? code : undefined;
}

/** Links a wallet on GoPay's page, then pays from it, now or later, by way of a hold. */
export function goPayLinkProduct(options: MidtransOptions, biSnap: BiSnapOptions): Product {
  const client = new BiSnapClient(apiOf('biSnap', options), biSnap);
  const holds = new Holds(client, readHoldSeconds(biSnap));
  const linkingHost = hostOf('linking', options);
  const lang = readLang(biSnap);

  function startLinking({ details, customer, callbackUrl }: AttemptRequest): Outcome {
    const phone = internationalPhone(details.phone ?? customer?.phone);
    if (!phone) return { status: 'failed', failure: 'invalid_phone' };
    const state = randomBytes(16).toString('hex');
    const query = linkQuery(client, { phone, state, callbackUrl, lang });
    return {
      status: 'pending',
      action: { type: 'redirect', url: `${linkingHost}/v1.0/get-auth-code?${query}` },
      data: { state, label: `GoPay •••• ${phone.slice(-4)}` },
    };
  }

  /** Never throws for the provider, since the wallet just linked must be kept whatever follows. */
  async function firstHold(attempt: ProviderAttempt, token: string, call: Call): Promise<Outcome> {
    const outcome = await holds.place(attempt, token, call).catch(asOutcome);
    if (outcome.status !== 'unknown') return outcome;
    return { ...outcome, status: 'pending', action: { type: 'wait', reason: 'processing' } };
  }

  return {
    methods: (terms) => offerWithinLimits(OFFER, terms),

    create: async (request, call) =>
      request.saved ? holds.place(request, request.saved.token, call) : startLinking(request),

    async handleReturn(attempt, delivery, call) {
      const { state, label, linked } = attempt.data;
      const query = new URL(delivery.url).searchParams;
      if (!state) return undefined;
      const linking =
        !linked && attempt.live && !attempt.authorized && call.now < attempt.expiresAt;
      if (!query.has('state') && !query.has('authCode')) {
        // A refusal comes without the state, so it may end only a link that has not been made.
        return linking ? linkRefusal(query) : undefined;
      }
      if (!sameSecret(query.get('state') ?? '', state)) {
        throw new WebhookError(
          'bad_signature',
          'The state is not the one that this link was given.',
        );
      }
      if (!linking) return undefined;
      if (query.get('result') === 'abort') return { status: 'failed', failure: 'not_approved' };
      const code = approvedCode(query);
      const token = code && (await bindWallet(client, attempt.reference, code, call));
      if (!token) return linkRefusal(query) ?? { status: 'failed', failure: 'link_failed' };
      const outcome: Outcome =
        attempt.type === 'save' ? { status: 'saved' } : await firstHold(attempt, token, call);
      const savedMethod = { token, ...outcome.savedMethod, label };
      return { ...outcome, savedMethod, data: { linked: 'yes' } };
    },

    async status(attempt, call) {
      const { state, linked } = attempt.data;
      if (attempt.type === 'pay') {
        const outcome = await holds.status(attempt, call);
        if (outcome.status !== 'not_found') return outcome;
        if (linked) return { status: 'failed', failure: 'unavailable' };
      }
      if (!state) return { status: 'not_found' };
      if (linked) return { status: 'saved' };
      return { status: call.now < attempt.expiresAt ? 'pending' : 'expired' };
    },

    async cancel(attempt, call) {
      if (attempt.type === 'pay') await holds.release(attempt, call);
    },
    capture: (attempt, call) => holds.capture(attempt, call),
    refund: (attempt, refund, call) => holds.refund(attempt, refund, call),
    refundStatus: (attempt, refund, call) => holds.refundStatus(attempt, refund, call),
    removeSavedMethod: (saved, call) => unbindWallet(client, saved.token, call),
  };
}
