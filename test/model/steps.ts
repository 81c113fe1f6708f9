import fc from 'fast-check';

const SECOND = 1000;
const rarely = fc.constantFrom(false, false, false, true);
const order = fc.constantFrom('A', 'A', 'A', 'B');
const server = fc.nat(1);
/** Counts back from the newest of whatever the step can act on. */
const which = fc.constantFrom(0, 0, 0, 1, 1, 2, 3, 5, 8);
const webhook = fc.constantFrom('send' as const, 'drop' as const);
const provider = fc.constantFrom('midtrans', 'midtrans', 'xendit', 'stripe');

const settling = fc.constantFrom(
  ...(['refund', 'refund', 'outside', 'confirm', 'confirm', 'dismiss'] as const),
);

export function step<const Name extends string, Fields>(
  weight: number,
  name: Name,
  fields: { [Key in keyof Fields]: fc.Arbitrary<Fields[Key]> },
) {
  const arbitrary = fc.record(fields).map((values) => ({ name, ...(values as Fields) }));
  return { weight, arbitrary };
}

const act = fc.oneof(
  // The shop
  step(3, 'start', { order, server, dearer: rarely, expiresIn: fc.constantFrom(600, 86_400) }),
  step(2, 'edit', { order, server, dearer: fc.boolean() }),
  step(1, 'cancel', { order, server, which }),
  step(4, 'refund', {
    order,
    server,
    key: fc.constantFrom('a', 'b', 'c'),
    amount: fc.constantFrom(30000, 80000, undefined),
    /** The other server refunds as much at the same moment, under this key. */
    rivalKey: fc.constantFrom(undefined, 'a', 'd'),
  }),
  step(8, 'settle', {
    server,
    which,
    how: settling,
    /** Someone else does this to the same case at the same moment, on the other server. */
    rival: fc.option(settling, { nil: undefined, freq: 2 }),
  }),
  step(1, 'breakHandler', { times: fc.integer({ min: 1, max: 4 }), afterWork: fc.boolean() }),
  step(4, 'runJobs', { server }),
  // The buyer
  step(12, 'pick', {
    order,
    server,
    method: fc.constantFrom('qris', 'qris', 'va_bca', 'gopay', 'ovo', 'stripe'),
  }),
  step(3, 'refresh', { order, server }),
  step(1, 'comeBack', { server, which }),
  step(7, 'pay', { which, webhook, tooLittle: rarely }),
  // The provider
  step(1, 'end', { which, webhook, how: fc.constantFrom('fail' as const, 'expire' as const) }),
  step(2, 'refundThere', { which, webhook, amount: fc.constantFrom(20000, undefined) }),
  step(2, 'reverse', { which, webhook }),
  step(2, 'winDispute', { which, webhook }),
  step(3, 'failRefund', { which, webhook }),
  step(4, 'fault', {
    provider,
    fault: fc.constantFrom(...(['timeout', 'lost', 'garbled', 'down', 'rate_limited'] as const)),
    verb: fc.constantFrom('', 'GET', 'POST'),
    times: fc.constantFrom(1, 1, 2, 20),
  }),
  // The network
  step(4, 'resend', { which }),
  step(2, 'forge', { which, keepProof: fc.boolean() }),
  step(1, 'dropWebhooks', { drop: fc.boolean() }),
);

export type Act = typeof act extends fc.Arbitrary<infer Value> ? Value : never;

/** Time passes, and then some things happen at once. */
const turnOf = (acts: fc.Arbitrary<Act>) =>
  fc.record({
    waitMs: fc.constantFrom(...[0, 0, 0, 0, 0, 3, 9, 11, 70, 700, 1000].map((n) => n * SECOND)),
    acts: fc.array(acts, { minLength: 1, maxLength: 4 }),
    thenJobs: fc.boolean(),
  });

const storyOf = (acts: fc.Arbitrary<Act>) =>
  fc.record({
    jobs: fc.constantFrom('manual' as const, 'inline' as const),
    /** How many turns of the event loop each call to the store or a provider takes, in rotation. */
    delays: fc.array(fc.nat(3), { minLength: 1, maxLength: 7 }),
    turns: fc.array(turnOf(acts), { maxLength: 25, size: 'max' }),
  });

export const story = storyOf(act);

const AFTER_A_SALE = /refund|settle|reverse|winDispute|fault|resend|runJobs|dropWebhooks/i;

/** What follows a payment, which a story from the start seldom has time for. */
export const afterSale = storyOf(act.filter(({ name }) => AFTER_A_SALE.test(name)));

const OF_STRAY_MONEY = /pick|pay|settle|refund|cancel|edit|reverse|fault|resend/i;

/** For a story that begins with a case. */
export const afterStrayMoney = storyOf(act.filter(({ name }) => OF_STRAY_MONEY.test(name)));

export type Story = typeof story extends fc.Arbitrary<infer Value> ? Value : never;
