/** How many payments each kind of buyer makes, and how many of a hundred buyers are of that kind. */
export const KINDS = {
  pays: { payments: 1, share: 38 },
  clicksTwice: { payments: 1, share: 10 },
  changesMethod: { payments: 1, share: 10 },
  isRefunded: { payments: 1, share: 8 },
  paysTwice: { payments: 2, share: 7 },
  paysTooLittleFirst: { payments: 2, share: 5 },
  paysAfterCancel: { payments: 1, share: 5 },
  paysAfterExpiry: { payments: 1, share: 5 },
  hasStrayRefunded: { payments: 1, share: 4 },
  hasShortConfirmed: { payments: 1, share: 4 },
  hasStaffAtOdds: { payments: 1, share: 4 },
};

export type Kind = keyof typeof KINDS;

/** Buyers whose money has the same verdict in whatever order a restored server hears of it. */
export const REWINDABLE: Kind[] = ['pays', 'clicksTwice', 'changesMethod', 'isRefunded'];

export interface Order {
  orderId: string;
  amount: number;
  kind: Kind;
}

/** Numbers from 0 up to 1, the same for the same seed (Park and Miller's generator). */
export function randomFrom(seed: number) {
  let state = (Math.abs(seed) % 2147483646) + 1;
  return () => ((state = (state * 48271) % 2147483647) - 1) / 2147483646;
}

/** Orders whose buyers make exactly this many payments. */
export function planOrders(payments: number, random: () => number): Order[] {
  const lots = Object.entries(KINDS).flatMap(([kind, { share }]) => Array(share).fill(kind));
  const orders: Order[] = [];
  for (let left = payments; left > 0;) {
    const kind: Kind = left === 1 ? 'pays' : lots[Math.floor(random() * lots.length)];
    orders.push({ orderId: `INV-${orders.length + 1}`, amount: 50000 + orders.length, kind });
    left -= KINDS[kind].payments;
  }
  return orders;
}
