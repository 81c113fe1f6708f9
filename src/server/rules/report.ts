import { fromMinor } from '../../protocol/money.js';
import type { ReportTotal } from '../../protocol/staff.js';
import type { Report } from '../book-types.js';
import type { MovementSummary } from './entries.js';
import type { MovementKind } from './movements.js';

type Sums = Record<MovementKind | 'count' | 'fee', number>;
type Money = Pick<ReportTotal, 'currency' | 'livemode'>;

const noSums = (): Sums => ({
  count: 0,
  fee: 0,
  payment: 0,
  refund: 0,
  reversal: 0,
  unexpected: 0,
  returned: 0,
});

function presentSums({ currency, livemode }: Money, sums: Sums): ReportTotal {
  const { count, fee, payment, refund, reversal, unexpected, returned } = sums;
  const written = (minor: number): string => fromMinor(minor, currency);
  return {
    ...{ currency, livemode, count },
    takings: written(payment),
    refunds: written(0 - refund),
    reversals: written(0 - reversal),
    unexpected: written(unexpected),
    returned: written(0 - returned),
    net: written(payment + refund + reversal + unexpected + returned),
    fees: written(fee),
  };
}

type Groups = Map<string, { of: MovementSummary; sums: Sums }>;

function addTo(groups: Groups, key: string, of: MovementSummary): void {
  if (!groups.has(key)) groups.set(key, { of, sums: noSums() });
  const { sums } = groups.get(key)!;
  sums[of.kind] += of.amount;
  sums.fee += of.fee;
  if (of.kind === 'payment') sums.count += 1;
}

/** Adds movements up, by currency, and within that by method and provider. */
export class Tally {
  private readonly totals: Groups = new Map();
  private readonly lines: Groups = new Map();

  add(movement: MovementSummary): void {
    const { currency, livemode, method, provider } = movement;
    const money = `${livemode ? 'live' : 'test'} ${currency}`;
    addTo(this.totals, money, movement);
    addTo(this.lines, `${money} ${method} ${provider}`, movement);
  }

  present(): Pick<Report, 'totals' | 'lines'> {
    const sorted = (groups: Groups): { of: MovementSummary; sums: Sums }[] =>
      [...groups.keys()].sort().map((key) => groups.get(key)!);
    return {
      totals: sorted(this.totals).map(({ of, sums }) => presentSums(of, sums)),
      lines: sorted(this.lines).map(({ of, sums }) => ({
        ...presentSums(of, sums),
        method: of.method,
        provider: of.provider,
      })),
    };
  }
}
