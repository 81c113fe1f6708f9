// Brings the release to an order in every state. Each order is named for the state it is left in.
import { ADAPTERS } from './shop.mjs';

const CURRENCIES = { stripe: 'USD', wayl: 'IQD', paylater: 'QAR' };
const CARD = { token: 'from-the-widget' };
const BUYER = { name: 'Test Buyer', email: 'buyer@example.com', phone: '+6281200001234' };

/** Gives the tokens by session id, and the references that buyers will pay at real adapters. */
export async function fillBooks({ shop, sandbox, world, faults, handler, ProviderError, crash }) {
  const { pay, advance, notify } = shop;
  const tokens = {};

  async function open(orderId, method, { details, ...input } = {}) {
    const order = { orderId, amount: 150000, currency: 'IDR', providerPreference: 'bank' };
    const { id, token } = await pay.createSession({ ...order, ...input });
    tokens[id] = token;
    return { id, ...(method && (await pick(id, method, details))) };
  }
  async function pick(id, method, details) {
    const view = await pay.startAttempt(id, { method, details }).catch((error) => {
      if (!faults.create) throw error;
    });
    return { view, reference: (await pay.getSession(id)).attempts.at(-1).reference };
  }
  async function happens(order, status, more) {
    const { refunds, ...payment } = Object.assign(world.payments[order.reference], {
      status,
      ...more,
    });
    await notify({ ...payment, reference: order.reference, confirmed: true });
    return order;
  }
  const paid = async (orderId, input) => happens(await open(orderId, 'va_bca', input), 'paid');
  /** A webhook tells of money that the bank's own look-up does not show. */
  async function claimed(orderId) {
    const { reference } = await open(orderId, 'va_bca');
    await notify({ reference, status: 'paid', amount: '150000', confirmed: false });
  }
  const refund = ({ id }, idempotencyKey, amount) =>
    pay.refund(id, { idempotencyKey, amount, reason: 'Returned' });
  const throws =
    (kind, when = 'before') =>
    (moment) => {
      if (moment === when) throw new ProviderError(kind, 'The bank did not answer.');
    };
  async function during(planned, work) {
    Object.assign(faults, planned);
    const result = await work();
    for (const name of Object.keys(planned)) delete faults[name];
    return result;
  }

  // Finished, with their events delivered.
  await open('expired', 'va_bca', { expiresIn: 120 });
  await paid('paid', {
    description: 'Kopi ☕ "susu" \\ طلب',
    items: [
      { id: 'k1', name: 'Kopi', price: 80000, quantity: 2 },
      { name: 'Diskon', price: -10000 },
    ],
    customer: BUYER,
    metadata: { cart: [1, { note: 'line\nbreak' }] },
    returnUrl: 'https://shop.example/done',
  });
  await pay.cancel((await open('canceled', 'va_bca')).id);
  await refund(await paid('refunded'), 'all');
  await refund(await paid('partly-refunded'), 'part', 50000);
  await happens(await paid('refunded-elsewhere'), 'paid', { refundedAmount: '20000' });
  await happens(await paid('reversed'), 'reversed');
  await happens(await open('declined', 'va_bca'), 'failed', { failure: 'declined' });
  await happens(await open('wrong-amount', 'va_bca'), 'paid', { amount: '1000' });
  const twice = await open('paid-twice', 'va_bca');
  await happens(await pick(twice.id, 'va_bni'), 'paid');
  await happens(twice, 'paid');
  const tooLate = await open('paid-after-cancel', 'va_bca');
  await pay.cancel(tooLate.id);
  await happens(tooLate, 'paid');
  await pay.cancel((await open('hold-canceled', 'card', { details: CARD, capture: 'manual' })).id);
  await claimed('unconfirmed');
  await open('saved', 'card', {
    details: CARD,
    type: 'save',
    amount: undefined,
    customer: { id: 'bank-customer' },
  });
  const failing = await paid('refund-failed');
  await during({ refundsAre: 'failed' }, () => refund(failing, 'no', 1000).catch(() => undefined));

  const dana = await open('xendit-saved', 'dana', {
    providerPreference: 'xendit',
    save: 'forced',
    customer: { ...BUYER, id: 'xendit-customer' },
  });
  await sandbox.pay(dana.reference);
  const gopay = await open('gopay-hold', 'gopay_link', {
    details: { phone: BUYER.phone },
    save: 'forced',
    capture: 'manual',
    customer: { id: 'gopay-customer' },
  });
  const page = await fetch(gopay.view.attempt.action.url);
  const approved = await fetch(page.url, {
    method: 'POST',
    body: 'choice=pay',
    redirect: 'manual',
  });
  await pay.fetch(new Request(approved.headers.get('location')));
  await advance(6);

  // The handler goes down, so that three sessions of one order each have events waiting.
  handler.down = true;
  await open('many-sessions', 'va_bca', { expiresIn: 60 });
  await happens(await paid('events-failing'), 'reversed');
  await happens(await open('wrong-amount-untold', 'va_bca'), 'paid', { amount: '2000' });
  await claimed('unconfirmed-untold');
  await advance(6);
  await claimed('claimed');
  const second = await open('many-sessions', 'va_bca');
  await happens(second, 'failed', { failure: 'declined' });
  await pay.cancel(second.id);
  await advance(1);
  await paid('many-sessions');

  // No job runs from here on, other than those that a call waits for.
  await open('no-attempt');
  await open('pending', 'va_bca');
  await open('widget', 'card');
  await open('hold', 'card', { details: CARD, capture: 'manual' });
  await paid('event-waiting');
  const last = await paid('refund-leased');
  await notify({
    reference: (await open('viewed', 'va_bca')).reference,
    status: 'viewed',
    confirmed: true,
  });
  const { reference } = await open('cue', 'va_bca');
  await notify({ reference, status: 'paid', confirmed: false, hint: { receipt: reference } });
  await pick((await open('cancel-waiting', 'va_bca')).id, 'va_bni');
  const held = await open('capture-waiting', 'card', { details: CARD, capture: 'manual' });
  await during({ capture: throws('unavailable') }, () =>
    pay.capture(held.id).catch(() => undefined),
  );
  await during({ refundsAre: 'pending' }, async () =>
    refund(await paid('refund-pending'), 'slow', 1000),
  );
  await during({ refund: throws('unavailable') }, async () =>
    refund(await paid('refund-unsent'), 'unsent', 1000),
  );

  const payable = [];
  for (const id of ADAPTERS) {
    const currency = CURRENCIES[id] ?? sandbox[id].currency ?? 'IDR';
    const amount = ['IDR', 'IQD'].includes(currency) ? 150000 : 500;
    const order = await open(`at-${id}`, undefined, {
      providerPreference: id,
      currency,
      amount,
      customer: BUYER,
    });
    const [offer] = shop.providers
      .find((each) => each.id === id)
      .methods({ amount: `${amount}`, currency });
    payable.push((await pick(order.id, offer.id)).reference);
  }

  await during({ create: throws('unknown', 'after'), status: throws('unavailable') }, () =>
    open('debit-in-doubt', 'card', { details: CARD }),
  );
  await during({ create: throws('refused') }, () => open('refused', 'card', { details: CARD }));

  // The process dies once the bank has taken this refund, so that its job keeps its lease.
  await during({ refund: (moment) => moment === 'after' && crash() }, () =>
    refund(last, 'leased', 1000).catch(() => undefined),
  );
  return { tokens, payable };
}

/** With no handler, so that events have waited for two hours, for ten minutes, and not at all. */
export async function parkEvents({ pay, advance, notify }, world) {
  for (const minutes of [110, 10, 0]) {
    const order = { amount: 150000, currency: 'IDR', providerPreference: 'bank' };
    const { id } = await pay.createSession({ ...order, orderId: `paid-${minutes}` });
    await pay.startAttempt(id, { method: 'va_bca' });
    const { reference } = (await pay.getSession(id)).attempt;
    const { refunds, ...payment } = Object.assign(world.payments[reference], { status: 'paid' });
    await notify({ ...payment, reference, confirmed: true });
    await pay.refund(id, { idempotencyKey: 'part', amount: 1000 });
    await pay.cancel((await pay.createSession({ ...order, orderId: `canceled-${minutes}` })).id);
    await advance(minutes);
  }
}
