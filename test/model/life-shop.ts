import { midtrans } from 'pay-elements/providers/midtrans';
import { stripe } from 'pay-elements/providers/stripe';
import { xendit } from 'pay-elements/providers/xendit';
import { PayError, type PayServer, type Provider } from 'pay-elements/server';
import { buildShop } from '../support/shop.js';
import { SALES, type LifeAct } from './life-steps.js';

const customer = { id: 'customer-1' };
const RUPIAH = { amount: '150000', currency: 'IDR' };

/** A shop on three simulators, with one customer who has saved a card and a wallet. */
export async function openLife() {
  const built = await buildShop();
  const { sandbox } = built;
  const broken: string[] = [];
  const require = (holds: unknown, rule: string) => void (holds || broken.push(rule));
  // With its signal already aborted, a call that gets no answer times out at once.
  const fetch = (url, init) => sandbox.fetch(url, { ...init, signal: AbortSignal.abort() });

  const roles = { midtrans: 'active', xendit: 'active', stripe: 'active' };
  /** By reference: the order and terms of everything that a provider was asked to make. */
  const asked = new Map<
    string,
    { sessionId: string; orderId: string; saved: boolean; era: number }
  >();
  const providers = [
    midtrans({ ...sandbox.midtrans, biSnap: sandbox.midtrans.extras.biSnap, fetch }),
    xendit({ ...sandbox.xendit.withComponents, fetch }),
    stripe({ ...sandbox.stripe, fetch }),
  ].map((provider): Provider => ({
    ...provider,
    create(request, call) {
      const { reference, sessionId, orderId, saved } = request;
      require(roles[provider.id] === 'active', 'only an active provider starts anything');
      require(!asked.has(reference), 'no reference is used twice');
      asked.set(reference, { sessionId, orderId, saved: !!saved, era: shop.era });
      return provider.create(request, call);
    },
  }));

  /** Every delivery, repeats included. */
  const deliveries: any[] = [];
  const quiet = () => undefined;
  const start = () =>
    built.restart({
      providers: providers.filter(({ id }) => roles[id] === 'active'),
      retiredProviders: providers.filter(({ id }) => roles[id] === 'retired'),
      logger: {
        info: quiet,
        warn: quiet,
        error: (fields, line) => require(false, `${line} ${fields.error}`),
      },
      onEvent: (event) => deliveries.push(event),
    });

  const shop = {
    pay: undefined as unknown as PayServer,
    pruneAll: built.pruneAll,
    sandbox,
    roles,
    asked,
    deliveries,
    broken,
    require,
    /** How many restores there have been. */
    era: 0,
    /** By reference: the amount of each refund key that was asked for. */
    refundKeys: new Map<string, Map<string, number>>(),
    async wait(ms: number) {
      built.jump(ms);
      do await sandbox.idle();
      while ((await shop.pay.runJobs()).ran > 0);
    },
    async restart(between?: () => unknown) {
      await sandbox.idle();
      await built.stop();
      await between?.();
      await start();
      shop.pay = built.pay;
    },
    /** What cannot be done just now is skipped, and a refusal is an answer. */
    act: (act: LifeAct) =>
      perform(act).catch((error) => {
        if (!(error instanceof PayError) || error.status === 500) throw error;
      }),
    close: built.close,
  };

  async function save(method: string, approve: (view) => Promise<unknown>) {
    const { id } = await shop.pay.createSession({
      type: 'save',
      orderId: method,
      currency: 'IDR',
      customer,
    });
    await approve(await shop.pay.startAttempt(id, { method, details: { phone: '081200001234' } }));
    await shop.wait(0);
    return (await shop.pay.listSavedMethods(customer.id)).find((each) => each.method === method)!
      .id;
  }

  await shop.restart();
  const card = await save('card', () => sandbox.pay(sandbox.payments().at(-1)!.reference));
  const wallet = await save('gopay_link', async ({ attempt }) => {
    const page = (await sandbox.fetch(attempt.action.url)).headers.get('location')!;
    const agreed = await sandbox.fetch(page, { method: 'POST', body: 'choice=pay' });
    await shop.pay.fetch(new Request(agreed.headers.get('location')!));
  });
  let restore = built.backUp();

  async function perform(act: LifeAct): Promise<unknown> {
    const { pay } = shop;
    const session = 'order' in act ? await pay.findSession(act.order) : undefined;
    switch (act.name) {
      case 'sell': {
        const { method, ...terms } = SALES[act.sale];
        const { id } = await pay.createSession({
          orderId: act.order,
          ...RUPIAH,
          expiresIn: 1800,
          ...terms,
        });
        return pay.startAttempt(id, { method });
      }
      case 'pay': {
        const payable = sandbox.payments().filter(
          ({ reference, paidAmount, provider, status }) =>
            asked.get(reference)?.saved === false &&
            asked.get(reference)!.orderId.length === 1 &&
            paidAmount === undefined &&
            // A bank can be late, but Stripe takes nothing on a closed page.
            (status === 'pending' || provider !== 'stripe'),
        );
        const found = payable.at(-1 - (act.which % payable.length));
        if (!found) return;
        // Midtrans has only rupiah.
        if (act.wrong === 'currency' && found.provider !== 'midtrans') found.currency = 'MYR';
        const amount = act.wrong === 'too much' ? found.amount + 1000 : undefined;
        return sandbox.pay(found.reference, { late: true, amount, webhook: act.webhook });
      }
      case 'chargeCard':
        return pay.chargeSavedMethod(card, { orderId: act.order, ...RUPIAH, customer });
      case 'hold':
        return pay.chargeSavedMethod(wallet, {
          orderId: act.order,
          ...RUPIAH,
          customer,
          capture: 'manual',
        });
      case 'capture':
      case 'cancel':
        return session && pay[act.name](session.id);
      case 'refund': {
        if (!session?.paidAt) return;
        const { reference } = session.attempt!;
        const keys = shop.refundKeys.get(reference) ?? new Map();
        shop.refundKeys.set(
          reference,
          keys.set(act.key, Math.max(act.amount, keys.get(act.key) ?? 0)),
        );
        return pay.refund(session.id, { idempotencyKey: act.key, amount: act.amount });
      }
      case 'fault':
        return sandbox.failNext(act.provider, act.fault);
      case 'backUp':
        return (restore = built.backUp());
      case 'restore':
        shop.era += 1;
        return shop.restart(restore);
      case 'reconfigure': {
        const next = { ...roles, [act.provider]: act.as };
        return (
          Object.values(next).includes('active') && shop.restart(() => Object.assign(roles, next))
        );
      }
      case 'stepBack':
        return built.jump(-act.ms);
    }
  }

  return shop;
}

export type LifeShop = Awaited<ReturnType<typeof openLife>>;
