import { isIP } from 'node:net';
import * as z from 'zod';
import type { Call } from '../../contract/provider.js';
import { createApi, type ApiRequest, type Explanation } from '../shared/http.js';
import { requireKey, resolveBaseUrl, type ProviderOptions } from '../shared/options.js';

export type Ask = <T>(
  request: ApiRequest,
  shape: z.ZodType<T>,
  call: Call,
) => Promise<T | undefined>;

const HOSTS = {
  sandbox: 'https://tripay.co.id/api-sandbox',
  production: 'https://tripay.co.id/api',
};

const Refusal = z.object({ success: z.literal(false), message: z.string().catch('') });

/** By Tripay's words, since its errors have no codes. Nothing for words that are not known. */
function explain(words: string): Explanation | undefined {
  const address = /^Unauthorized IP \((.*?)\)/i.exec(words)?.[1];
  if (address !== undefined) {
    const named = isIP(address) ? address : 'this server’s address';
    return { fix: `Add ${named} to the merchant’s IP whitelist in Tripay’s dashboard.` };
  }
  if (/^Payment channel is not enabled/i.test(words)) {
    const fix = 'Enable it in Tripay’s dashboard';
    return /QRIS/.test(words)
      ? {
          notEnabled: true,
          fix: `${fix}, or name the QRIS channel that you have in qrisChannel.`,
          option: 'qrisChannel',
        }
      : { notEnabled: true, fix: `${fix}.` };
  }
  if (/^Invalid API Key/i.test(words)) {
    return { fix: 'Check the environment and apiKey.', option: 'apiKey' };
  }
  if (/^Invalid signature/i.test(words)) {
    return { fix: 'Check the merchant code and privateKey.', option: 'privateKey' };
  }
  return /^(Invalid customer|Inconsistent)|Minimum payment amount/i.test(words) ? {} : undefined;
}

/** Gives a reply's `data`, or nothing where a look-up finds no such payment. */
export function tripayApi(options: ProviderOptions & { apiKey: string }): Ask {
  const headers = { authorization: `Bearer ${requireKey('tripay', 'apiKey', options.apiKey)}` };
  const api = createApi('Tripay', resolveBaseUrl('tripay', options, HOSTS), options.fetch);

  return async (request, shape, call) => {
    const reply = await api.send({ ...request, headers, readsServerErrors: true }, call);
    const words = Refusal.safeParse(reply.body).data?.message;
    if (words === undefined && reply.status < 300)
      return api.read(reply, z.object({ data: shape })).data;
    const isLookUp = request.method === 'GET' && reply.status < 500;
    if (isLookUp && /^(transaction not found|transaksi tidak ditemukan)/i.test(words ?? ''))
      return undefined;
    // The statuses of Tripay's refusals are not known, so the body decides.
    const known = explain(words ?? '');
    const isRefusal = reply.status < 300 || (known && reply.status >= 500);
    throw api.failure(isRefusal ? 400 : reply.status, undefined, { words, ...known });
  };
}
