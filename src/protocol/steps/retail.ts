import type { ChannelSteps, PayingStepsContext } from '../steps.js';
import { rupiah, type Wording } from './wording.js';

/** At Alfamart. Alfamidi takes no payment of a Xendit code above it at all. */
const CASH_LIMIT = 2_500_000;

const isOverCashLimit = ({ method, provider, amount }: PayingStepsContext): boolean =>
  method === 'alfamart' && ['xendit', 'midtrans'].includes(provider) && Number(amount) > CASH_LIMIT;

export const nameForCashier = ({
  merchantName,
  provider,
}: PayingStepsContext): string | undefined =>
  merchantName?.trim() || (provider === 'xendit' ? 'Xendit' : undefined);

function shops(say: Wording, context: PayingStepsContext, chain: string): string {
  // Tripay has a code of its own for Alfamidi.
  if (context.method !== 'alfamart' || context.provider === 'tripay') return chain;
  const names = [
    chain,
    ...(context.provider === 'xendit' && isOverCashLimit(context) ? [] : ['Alfamidi']),
    ...(context.provider === 'xendit' ? ['Lawson'] : []),
  ];
  return `${names.join(', ')} ${say.or} Dan+Dan`;
}

function whatToSay(say: Wording, context: PayingStepsContext): string {
  const name = nameForCashier(context);
  if (!name) return say.tellShop;
  if (context.provider !== 'xendit' || name === 'Xendit') return say.tellName(name);
  return (context.method === 'indomaret' ? say.tellNameElse : say.tellNameVia)(name, 'Xendit');
}

export function retailSteps(
  say: Wording,
  context: PayingStepsContext,
  chain: string,
): ChannelSteps[] {
  const steps = [
    say.visit(shops(say, context, chain)),
    whatToSay(say, context),
    say.showCode(context.action.number),
    say.payCashier(rupiah(context.amount)),
  ];
  const limit = isOverCashLimit(context) && { note: say.cashLimit(rupiah(CASH_LIMIT)) };
  return [{ channel: 'cashier', title: say.cashier, steps, ...limit }];
}
