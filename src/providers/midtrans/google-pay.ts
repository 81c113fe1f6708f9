import type { Call, MethodOffer, Outcome, PageSources } from '../../contract/provider.js';
import type { Action } from '../../protocol/actions.js';
import { basicAuth } from '../shared/http.js';
import { isLivemode, invalidOption, requireKey, requireUrl } from '../shared/options.js';
import { widgetSources } from '../shared/page-sources.js';
import { quote } from '../shared/quote.js';
import { charge, chargedTransaction, chargeOutcome, chargeStatus } from './charge.js';
import type { CoreApi } from './core-api.js';
import { apiOf } from './hosts.js';
import { offerWithinLimits } from './limits.js';
import type { GooglePayOptions, MidtransOptions } from './options.js';
import type { Product } from './product.js';
import { coreRefunds } from './refunds.js';
import { wordsOf } from './refusals.js';
import type { Transaction } from './transaction.js';
import * as z from 'zod';
import { unquote } from '../../common/unquote.js';

const SCRIPT_URL = 'https://pay.google.com/gp/p/js/pay.js';
const MIDTRANS_AT_GOOGLE = 'BCR2DN4T2PNOHCSD';
const MAX_TOKEN_BYTES = 6000;
const THREE_DS_LIFE_MS = 10 * 60_000;
const BAD_TOKEN = 411;

const jwtShape = z.object({ authJwt: z.string() });
const tokenShape = z.object({
  protocolVersion: z.string(),
  signature: z.string(),
  intermediateSigningKey: z.object({ signedKey: z.string(), signatures: z.array(z.string()) }),
  signedMessage: z.string(),
});

const badToken = (detail: string): Outcome => ({ status: 'failed', failure: 'declined', detail });

function readToken(text: string = ''): object | undefined {
  if (Buffer.byteLength(text) > MAX_TOKEN_BYTES) return undefined;
  try {
    return tokenShape.parse(JSON.parse(text.trim()));
  } catch {
    return undefined;
  }
}

function cardAction(transaction: Transaction, callbackUrl: string): Action {
  const { transaction_status: status, redirect_url: threeDs } = transaction;
  if (status !== 'pending' || !threeDs) return { type: 'wait', reason: 'processing' };
  // Without these, the 3-D Secure page expects to be in a frame and never sends the buyer back.
  const url = new URL(threeDs);
  url.searchParams.set('callback_type', 'form');
  url.searchParams.set('callback_url', callbackUrl);
  return { type: 'redirect', url: url.href };
}

function cardMethod(amex: boolean | undefined): object {
  return {
    type: 'CARD',
    parameters: {
      allowedAuthMethods: ['PAN_ONLY', 'CRYPTOGRAM_3DS'],
      allowedCardNetworks: ['VISA', 'MASTERCARD', 'JCB', ...(amex ? ['AMEX'] : [])],
    },
    tokenizationSpecification: {
      type: 'PAYMENT_GATEWAY',
      parameters: { gateway: 'midtrans', gatewayMerchantId: MIDTRANS_AT_GOOGLE },
    },
  };
}

const GOOGLE_PAY_OFFER: MethodOffer = {
  id: 'google_pay',
  kind: 'card',
  needs: 'token',
  debits: true,
  refunds: 'partial',
};

export function googlePayProduct(
  core: CoreApi,
  options: MidtransOptions,
  google: GooglePayOptions,
): Product {
  const clientKey = requireKey('midtrans', 'clientKey', options.clientKey);
  const merchantName = typeof google.merchantName === 'string' ? unquote(google.merchantName) : '';
  if (!merchantName) {
    throw invalidOption('midtrans', 'googlePay.merchantName', 'is empty. Give your shop’s name');
  }
  const { merchantId: givenId = MIDTRANS_AT_GOOGLE, scriptUrl: givenUrl = SCRIPT_URL } = google;
  const merchantId = requireKey('midtrans', 'googlePay.merchantId', givenId);
  const scriptUrl = requireUrl('midtrans', 'googlePay.scriptUrl', givenUrl);
  const live = isLivemode('midtrans', options);
  const api = apiOf('googleAuth', options);

  /** Lets Google accept a domain that the merchant has not registered with it. */
  async function liveMerchantInfo(pageUrl: string, call: Call): Promise<object> {
    const json = { merchantOrigin: new URL(pageUrl).hostname };
    const headers = { authorization: basicAuth(clientKey) };
    const reply = await api.send({ method: 'POST', path: '/google_auth', headers, json }, call);
    if (reply.status >= 300) {
      const fix = 'Check the option clientKey, and that Midtrans has enabled Google Pay.';
      throw api.failure(reply.status, 'Google Pay', { words: wordsOf(reply.body), fix });
    }
    return { merchantName, merchantId, ...json, ...api.read(reply, jwtShape) };
  }

  return {
    ...coreRefunds(core),
    methods: (terms) => offerWithinLimits(GOOGLE_PAY_OFFER, terms),

    async prepare({ origin = '', returnUrl, amount, currency }, call) {
      const pageUrl = URL.canParse(origin) ? origin : returnUrl;
      const request = {
        apiVersion: 2,
        apiVersionMinor: 0,
        allowedPaymentMethods: [cardMethod(google.amex)],
        merchantInfo: live ? await liveMerchantInfo(pageUrl, call) : { merchantName },
        transactionInfo: {
          totalPriceStatus: 'FINAL',
          totalPrice: amount,
          currencyCode: currency,
          countryCode: 'ID',
        },
      };
      const config = { scriptUrl, environment: live ? 'PRODUCTION' : 'TEST', request };
      return { type: 'sdk', sdk: 'google_pay', config };
    },

    async create(request, call) {
      const token = readToken(request.details.token);
      if (!token) return badToken('The browser sent no readable Google Pay token.');
      const fields = {
        payment_type: 'credit_card',
        credit_card: { google_pay_token: token, authentication: true, callback_type: 'form' },
      };
      const reply = await charge(core, request, fields, call);
      const words = quote(wordsOf(reply.body));
      // The token is the buyer's to get wrong. Any other bad request is the merchant's.
      if (reply.code === BAD_TOKEN || (reply.code === 400 && words.includes('google_pay_token'))) {
        return badToken(`Midtrans answered ${reply.code}: ${words}`);
      }
      const transaction = chargedTransaction(core, reply, request);
      const outcome = chargeOutcome(transaction, () =>
        cardAction(transaction, request.callbackUrl),
      );
      return outcome.action?.type === 'redirect'
        ? { ...outcome, expiresAt: call.now + THREE_DS_LIFE_MS }
        : outcome;
    },

    status(attempt, call) {
      // A status has no 3-D Secure address, and must not replace the one that the buyer has.
      const actionOf = (transaction: Transaction): Action | undefined =>
        transaction.transaction_status === 'pending' && !transaction.redirect_url
          ? undefined
          : cardAction(transaction, attempt.callbackUrl);
      return chargeStatus(core, attempt, actionOf, call);
    },

    async cancel(attempt, call, reason) {
      const transaction = await core.find({ reference: attempt.reference }, call);
      if (transaction) await core.stop(transaction, reason, call);
    },
  };
}

export function googlePaySources(options: MidtransOptions): PageSources | undefined {
  if (!options.googlePay) return undefined;
  const google = 'https://pay.google.com';
  const hosts = isLivemode('midtrans', options)
    ? [google]
    : [google, 'https://pay.sandbox.google.com'];
  return widgetSources(options.googlePay.scriptUrl || google, options, {
    // Chrome follows these redirects to find Google Pay's manifest.
    'connect-src': [...hosts, 'https://google.com/pay', 'https://www.google.com/pay'],
    'frame-src': hosts,
    'img-src': ['https://www.gstatic.com'],
    'font-src': ['https://fonts.gstatic.com'],
  });
}
