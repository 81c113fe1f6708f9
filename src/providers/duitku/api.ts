import * as z from 'zod';
import type { Call } from '../../contract/provider.js';
import { createApi, type ApiReply, type Explanation } from '../shared/http.js';
import { resolveBaseUrl, type ProviderOptions } from '../shared/options.js';
import { sign } from './signature.js';

export interface SignedRequest {
  path: string;
  json: object;
  /** What follows the merchant code in the text that is signed. */
  signs: string;
  /** The hash of this call's old signature, if it is not MD5. */
  oldScheme?: 'sha256';
}

export interface DuitkuApi {
  send(request: SignedRequest, call: Call): Promise<ApiReply>;
  /** The body of a successful reply. Throws for any other. */
  read<T>(reply: ApiReply, shape: z.ZodType<T>): T;
}

const HOSTS = { sandbox: 'https://sandbox.duitku.com', production: 'https://passport.duitku.com' };

// By Duitku's words, since one status stands for several of them.
const EXPLANATIONS: [words: RegExp, Explanation][] = [
  [/^Wrong signature/i, { fix: 'Check the environment and apiKey.', option: 'apiKey' }],
  [
    /^Merchant not found/i,
    { fix: 'Check the environment and merchantCode.', option: 'merchantCode' },
  ],
  [
    /^Payment channel not available/i,
    {
      fix: 'Have Duitku activate it. For QRIS, name the channel that you have in qrisChannel.',
      option: 'qrisChannel',
      notEnabled: true,
    },
  ],
];

export const wordsOf = ({ body }: ApiReply): string =>
  z.object({ Message: z.string() }).safeParse(body).data?.Message ?? '';

export function duitkuApi(
  options: ProviderOptions,
  merchantCode: string,
  apiKey: string,
): DuitkuApi {
  const baseUrl = `${resolveBaseUrl('duitku', options, HOSTS)}/webapi/api/merchant`;
  const api = createApi('Duitku', baseUrl, options.fetch);
  /** By path, since it is not known that an account moves all of its calls at once. */
  const takesOld = new Map<string, boolean>();

  function post(
    { path, json, signs, oldScheme }: SignedRequest,
    old: boolean,
    call: Call,
  ): Promise<ApiReply> {
    const signature = sign(old ? (oldScheme ?? 'md5') : 'hmac', apiKey, merchantCode + signs);
    return api.send({ method: 'POST', path, json: { merchantCode, ...json, signature } }, call);
  }
  const isMissigned = (reply: ApiReply): boolean =>
    reply.status === 401 && /^Wrong signature/i.test(wordsOf(reply));

  return {
    async send(request, call) {
      const old = takesOld.get(request.path) ?? false;
      const first = await post(request, old, call);
      if (!isMissigned(first)) return first;
      // The refusal says that nothing was made, so the other form is safe to try.
      const second = await post(request, !old, call);
      if (!isMissigned(second)) takesOld.set(request.path, !old);
      return second;
    },

    read(reply, shape) {
      if (reply.status < 300) return api.read(reply, shape);
      const words = wordsOf(reply);
      const known = EXPLANATIONS.find(([pattern]) => pattern.test(words))?.[1];
      throw api.failure(reply.status, undefined, { words, ...known });
    },
  };
}
