import { QRIS_MAX_AMOUNT } from '../../qris/convert.js';
import { parseQris, toDynamicQris, validateQris } from '../../qris/index.js';
import { isPersonal } from '../../qris/fields.js';
import type { Provider } from '../../contract/provider.js';
import { unquote } from '../../common/unquote.js';
import { within } from '../shared/amounts.js';
import {
  identify,
  invalidOption,
  isLivemode,
  optionWarnings,
  type Environment,
} from '../shared/options.js';

export interface StaticQrisOptions {
  /** Tells several stickers apart. */
  id?: string;
  /** The text of the shop's printed code. */
  payload: string;
  /** `sandbox` for a code that takes no real money. Left out, it goes with any other provider. */
  environment?: Environment;
}

function checkPayload(payload: string): void {
  const refuse = (problem: string): never => {
    throw invalidOption('staticQris', 'payload', problem);
  };
  const [error] = validateQris(payload).errors;
  if (error) refuse(`is unreadable. ${error.replace(/\.$/, '')}`);
  const { qris, dynamic, fields } = parseQris(payload);
  if (!qris) refuse('is another country’s code. Give a QRIS');
  if (isPersonal(fields))
    refuse(
      'is a person’s code for transfers, and not a shop’s. Give the QRIS that the shop got from its bank or wallet',
    );
  if (dynamic) refuse('is a dynamic code, made for one sale. Give the shop’s printed code');
}

/** Shows a shop's printed QRIS with the amount in it. Only `pay.confirm` makes it paid. */
export function staticQris(options: StaticQrisOptions): Provider {
  const { payload: given, environment } = options;
  const payload = typeof given === 'string' ? unquote(given) : given;
  checkPayload(payload);
  return {
    ...identify('static-qris', options, 'staticQris'),
    livemode: environment === undefined ? undefined : isLivemode('staticQris', { environment }),
    warnings: optionWarnings('staticQris', options, { payload: true }),
    methods: (terms) =>
      within(terms, 'IDR', 1, QRIS_MAX_AMOUNT)
        ? [{ id: 'qris', kind: 'qr', confirmedByCashier: true }]
        : [],
    create: async ({ amount }) => ({
      status: 'pending',
      action: { type: 'qr', payload: toDynamicQris(payload, { amount }), confirmedByCashier: true },
    }),
    status: async () => ({ status: 'pending' }),
  };
}
