import { HOUR, MINUTE } from '../../common/time.js';
import type { AttemptRequest, MethodOffer, Outcome, Terms } from '../../contract/provider.js';
import { within } from '../shared/amounts.js';
import { cappedEnd } from '../shared/lifetime.js';
import type { Payment } from './objects.js';

/** One of Xendit's channels, in one currency. */
export interface Channel {
  code: string;
  offer: MethodOffer;
  currency: string;
  /** The least and the greatest amount. */
  limits: [number, number];
  /** How long a payment request lives, where that cannot be chosen and is of use to the buyer. */
  lifetimeMinutes?: number;
}

type Timed = Pick<AttemptRequest, 'method' | 'currency' | 'createdAt' | 'expiresAt'>;

const QRIS_LIFE_MS = 48 * HOUR;

export const COUNTRIES: Record<string, string> = {
  IDR: 'ID',
  MYR: 'MY',
  PHP: 'PH',
  SGD: 'SG',
  THB: 'TH',
  VND: 'VN',
};

type Row = [code: string, offer: MethodOffer, min: number, max: number, lifetimeMinutes?: number];

function bank(name: string, min: number, max: number): Row {
  return [`${name}_VIRTUAL_ACCOUNT`, { id: `va_${name.toLowerCase()}`, kind: 'va' }, min, max];
}

function wallet(id: string, saves?: 'optional'): MethodOffer {
  return { id, kind: 'ewallet', refunds: 'partial', saves };
}

export const CARD: MethodOffer = {
  id: 'card',
  kind: 'card',
  refunds: 'partial',
  saves: 'optional',
  holds: true,
};

const TABLE: Record<string, Row[]> = {
  IDR: [
    ['QRIS', { id: 'qris', kind: 'qr', refunds: 'partial' }, 1, 1e7],
    ['GOPAY', wallet('gopay'), 1, 5e7],
    ['SHOPEEPAY', wallet('shopeepay', 'optional'), 1, 2e7, 30],
    ['DANA', wallet('dana', 'optional'), 100, 2e7, 24 * 60],
    ['OVO', { id: 'ovo', kind: 'ewallet', needs: 'phone', debits: true }, 100, 2e7, 1],
    bank('BCA', 1e4, 5e7),
    bank('BNI', 1, 5e10),
    bank('BRI', 1, 5e10),
    bank('MANDIRI', 1, 5e10),
    bank('BSI', 1, 5e10),
    bank('PERMATA', 1, 1e10 - 1),
    bank('CIMB', 1, 5e7),
    ['ALFAMART', { id: 'alfamart', kind: 'retail' }, 1e4, 5e6],
    ['INDOMARET', { id: 'indomaret', kind: 'retail' }, 1e4, 5e6],
    ['CARDS', CARD, 5000, 2e8],
  ],
  PHP: [
    ['QRPH', { id: 'qrph', kind: 'qr' }, 1, 5e4],
    ['GCASH', wallet('gcash'), 1, 1e5, 15],
    ['PAYMAYA', wallet('maya', 'optional'), 1, 1e5, 15],
    ['SHOPEEPAY', wallet('shopeepay', 'optional'), 1, 1e5, 15],
    ['GRABPAY', wallet('grabpay', 'optional'), 1, 1e5, 15],
    ['CARDS', CARD, 20, 7e5],
  ],
  MYR: [
    ['TOUCHNGO', wallet('touchngo', 'optional'), 1, 25_000, 60],
    ['GRABPAY', wallet('grabpay', 'optional'), 1, 1500, 35],
  ],
};

const CHANNELS: Channel[] = Object.entries(TABLE).flatMap(([currency, rows]) =>
  rows.map(([code, offer, min, max, lifetimeMinutes]): Channel => {
    // Xendit has no status for a reversal. A card can be charged back, and a retail code paid again.
    const final =
      offer === CARD || offer.kind === 'retail' ? offer : { ...offer, reversalWindowMs: 0 };
    return { code, offer: final, currency, limits: [min, max], lifetimeMinutes };
  }),
);

const LINK: MethodOffer = {
  id: 'xendit_link',
  kind: 'hosted',
  refunds: 'partial',
  saves: 'optional',
};

/** The channel behind a method. The hosted page has none: the buyer picks one there. */
export function channelOf(asked: { method: string; currency: string }): Channel | undefined {
  return CHANNELS.find(
    ({ offer, currency }) => offer.id === asked.method && currency === asked.currency,
  );
}

/** When a payment request runs out. Nothing if the time that was asked for stands. */
export function endOf(asked: Timed): number | undefined {
  const channel = channelOf(asked);
  if (channel?.lifetimeMinutes) return asked.createdAt + channel.lifetimeMinutes * MINUTE;
  if (channel?.offer.kind !== 'qr' && channel?.offer.kind !== 'ewallet') return undefined;
  return cappedEnd(asked, channel.code === 'QRIS' ? QRIS_LIFE_MS : undefined);
}

/** Which refunds a payment has. For a channel that is not known here, Xendit decides. */
export function refundsOf(
  payment: Pick<Payment, 'channel_code' | 'currency' | 'payment_token_id'>,
): Outcome['refunds'] {
  const { channel_code: code, currency } = payment;
  if (code?.endsWith('_VIRTUAL_ACCOUNT')) return 'none';
  // OVO refunds only what was charged to a linked account.
  if (code === 'OVO' && payment.payment_token_id) return 'partial';
  const channel = CHANNELS.find((each) => each.code === code && each.currency === currency);
  return channel && (channel.offer.refunds ?? 'none');
}

/** `card` is how cards are offered, if they are. */
export function offers(terms: Terms, card?: MethodOffer): MethodOffer[] {
  if (!COUNTRIES[terms.currency]) return [];
  const savingOnly = Number(terms.amount) === 0;
  const fitting = CHANNELS.filter(({ currency }) => currency === terms.currency).flatMap(
    ({ offer: listed, currency, limits }) => {
      const offer = listed === CARD ? card : listed;
      return offer && (savingOnly ? offer.saves : within(terms, currency, ...limits))
        ? [offer]
        : [];
    },
  );
  return [...fitting, LINK];
}
