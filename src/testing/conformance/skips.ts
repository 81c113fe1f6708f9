import type { Provider } from '../../contract/provider.js';
import { fromMinor, toMinor } from '../../protocol/money.js';
import { makeSandbox } from '../sandbox/dev/simulators.js';
import type { SimulatorHooks } from '../sandbox/index.js';
import type { CaseName, ConformanceTarget } from './target.js';

type Skips = Partial<Record<CaseName, string>>;

/** Makes the adapter on a sandbox that listens nowhere, only to see what both can do. */
function inspect(target: ConformanceTarget): {
  provider?: Provider;
  hooks: SimulatorHooks<unknown>;
} {
  const controls = makeSandbox('http://127.0.0.1', Date.now, async () => new Response());
  const sandbox = Object.assign(controls, { close: () => controls.idle() });
  try {
    const provider = target.provider(sandbox, sandbox.fetch);
    return { provider, hooks: sandbox.hooks(provider.id) };
  } catch {
    // It may need what a test's set-up makes later. Any other fault fails the cases that do run.
    return { hooks: {} };
  }
}

/** Why cases cannot run, going by what the adapter and its simulator have. */
export function skipReasons(target: ConformanceTarget): Skips {
  const { method, currency, cannot = {} } = target;
  const { provider, hooks } = inspect(target);
  const amount = fromMinor(toMinor(target.amount, currency), currency);
  const offer = provider?.methods({ amount, currency }).find(({ id }) => id === method);

  const unless = (has: unknown, reason: string): string | undefined => {
    if (!provider) return 'the adapter could not be made when the cases were listed';
    return has ? undefined : reason;
  };
  const hook = (name: keyof typeof hooks, has: unknown = hooks[name]): string | undefined =>
    unless(has, `the simulator has no "${name}" for this method`);
  const webhooks = unless(provider?.webhook, 'the adapter takes no webhooks');
  const lookUps = cannot['lost webhook'];
  // An adapter that could not be made yet may well have what a basic case needs.
  const lacks = (has: unknown, reason: string): string | undefined =>
    provider && !has ? reason : undefined;
  const refunds =
    cannot.refund ?? lacks(provider?.refund && offer?.refunds, 'the method has no refunds');

  return {
    cancel: lacks(provider?.cancel && !offer?.staysPayable, 'the method cannot be canceled'),
    refund: refunds,
    'partial refund': lacks(
      provider?.refund && offer?.refunds === 'partial',
      'the method has no partial refunds',
    ),
    'lost refund reply': lacks(provider?.refund && offer?.refunds, 'the method has no refunds'),
    livemode: unless(provider?.livemode !== undefined, 'the adapter has no "livemode"'),
    'foreign payment': hook('foreignPayment'),
    'spliced webhook': cannot['forged webhook'] ?? cannot.fail ?? webhooks,
    'declined hold': cannot.fail ?? unless(offer?.holds, 'the method has no holds'),
    'delayed refund': refunds ?? hook('endRefund'),
    'failed refund': refunds ?? hook('endRefund'),
    'refund taken back': (provider?.refund && cannot.refund) ?? hook('refundsFailLate'),
    'ways to pay': hook('waysToPay', hooks.waysToPay?.(method) ?? false),
    'decline reasons': hook('declines', hooks.declines?.(method).length ?? 0),
    refusal: hook('refusal'),
    'refused refund': refunds ?? hook('refusal'),
    'error cause': lookUps,
    'failing create':
      cannot['lost create reply'] ??
      unless(!offer?.debits, 'creating the attempt may charge the buyer'),
    'damaged status': lookUps ?? webhooks,
    'damaged unpaid status': lookUps,
  };
}
