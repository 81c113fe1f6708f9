import * as z from 'zod';
import type { AttemptRequest, Call, Outcome, Provider } from '../../contract/provider.js';
import { ProviderError } from '../../contract/provider-errors.js';
import { readAmount } from '../shared/amounts.js';
import { errorWords } from '../shared/error-words.js';
import { createApi, type ApiReply, type Explanation } from '../shared/http.js';
import { anotherRecord, differs } from '../shared/look-up.js';
import {
  identify,
  invalidOption,
  isLivemode,
  optionWarnings,
  requireKey,
  resolveBaseUrl,
  type ProviderOptions,
  wordOf,
} from '../shared/options.js';
import { standaloneVerifier, type VerifyWebhook } from '../shared/webhook.js';
import { Link, linkOutcome } from './link.js';
import { readWebhook } from './webhook.js';

export interface SxpayOptions extends ProviderOptions {
  apiKey: string;
  /** A long random string of your own. It is sent with each link. */
  webhookSecret: string;
  /** The currency of your account, such as `USD`. A link cannot ask for another. */
  currency: string;
}

const HOSTS = {
  sandbox: 'https://sandbox.sxdigitalpay.com/api/v1',
  production: 'https://app.sxdigitalpay.com/api/v1',
};

const INACTIVE: Explanation = {
  fix: 'The merchant account is inactive. Ask SX Digital Pay to activate it.',
  notEnabled: true,
};

type Asked = Pick<AttemptRequest, 'reference' | 'amount'>;

const OneLink = z.object({ paymentLink: Link });
const Links = z.object({
  paymentLinks: z.array(z.object({ id: z.string(), externalReference: z.string().nullish() })),
});

/** Checks an SX Digital Pay webhook with no server. */
export const verifyWebhook: VerifyWebhook = standaloneVerifier('sxpay', readWebhook);

/** SX Digital Pay's single-use payment links. */
export function sxpay(options: SxpayOptions): Provider {
  const headers = { 'x-api-key': requireKey('sxpay', 'apiKey', options.apiKey) };
  const secret = requireKey('sxpay', 'webhookSecret', options.webhookSecret);
  const currency = wordOf(options.currency).toUpperCase();
  if (!/^[A-Z]{3}$/.test(currency)) {
    throw invalidOption('sxpay', 'currency', "must be your account's currency, such as 'USD'");
  }
  const api = createApi('SX Digital Pay', resolveBaseUrl('sxpay', options, HOSTS), options.fetch);

  const get = (rest: string, call: Call): Promise<ApiReply> =>
    api.send({ method: 'GET', path: `/payment-links${rest}`, headers }, call);

  function read<T>(reply: ApiReply, shape: z.ZodType<T>): T {
    if (reply.status < 300) return api.read(reply, shape);
    const known = reply.status === 403 ? INACTIVE : {};
    throw api.failure(reply.status, undefined, { words: errorWords(reply.body), ...known });
  }

  function outcomeOf(link: z.infer<typeof Link>): Outcome {
    const outcome = linkOutcome(link);
    if (!outcome.action || link.currency === currency) return outcome;
    // Showing this link would charge the right number in the wrong currency.
    throw new ProviderError(
      'refused',
      `The SX Digital Pay account is not in ${currency}. Correct the option "currency".`,
    );
  }

  async function fetchLink(id: string, call: Call): Promise<z.infer<typeof Link> | undefined> {
    const reply = await get(`/${encodeURIComponent(id)}`, call);
    return reply.status === 404 ? undefined : read(reply, OneLink).paymentLink;
  }

  async function byId(id: string, reference: string, call: Call): Promise<Outcome> {
    const link = await fetchLink(id, call);
    if (!link) return { status: 'not_found' };
    if (link.id !== id) return anotherRecord('id');
    if (differs(link.externalReference, reference)) return anotherRecord('externalReference');
    return outcomeOf(link);
  }

  async function byReference({ reference, amount }: Asked, call: Call): Promise<Outcome> {
    const reply = await get(`?externalReference=${encodeURIComponent(reference)}`, call);
    // The shared key of SX's own sandbox may not list links.
    if (reply.status === 403) return { status: 'unknown' };
    const { paymentLinks } = read(reply, Links);
    const listed = paymentLinks.find((each) => each.externalReference === reference);
    const link = listed && (await fetchLink(listed.id, call));
    if (!link) return { status: 'not_found' };
    return readAmount(link.amount, currency) === amount ? outcomeOf(link) : anotherRecord('amount');
  }

  return {
    ...identify('sxpay', options),
    livemode: isLivemode('sxpay', options),
    warnings: optionWarnings('sxpay', options, {
      apiKey: true,
      webhookSecret: true,
      currency: true,
    }),
    limits: { callsPerMinute: 60, checkIntervalMs: 15_000 },

    methods: (terms) =>
      terms.currency === currency && Number(terms.amount) > 25
        ? [{ id: 'sxpay', kind: 'hosted' }]
        : [],

    async create(request, call) {
      const json = {
        title: request.orderId,
        description: request.description,
        amount: Number(request.amount),
        expiresAt: new Date(request.expiresAt).toISOString(),
        externalReference: request.reference,
        webhookUrl: request.webhookUrl,
        webhookSecret: secret,
        callbackUrl: request.returnUrl,
      };
      const reply = await api.send({ method: 'POST', path: '/payment-links', headers, json }, call);
      if (reply.status === 409) return byReference(request, call);
      return outcomeOf(read(reply, OneLink).paymentLink);
    },

    status: (attempt, call) =>
      attempt.providerId
        ? byId(attempt.providerId, attempt.reference, call)
        : byReference(attempt, call),

    webhook: (delivery, now) => readWebhook(delivery, { secret, now }),
  };
}
