import type { Refund, Session, SessionView } from 'pay-elements/server';
import type { World } from './world.js';

/** Every status that may follow another, in one step or in several. */
const LATER: Record<string, string[]> = {
  open: ['expired', 'canceled', 'paid', 'refunded', 'reversed'],
  expired: ['canceled', 'paid', 'refunded', 'reversed'],
  paid: ['refunded', 'reversed'],
  canceled: ['paid', 'refunded', 'reversed'],
  refunded: ['paid', 'reversed'],
};

const sum = (amounts: (string | number)[]) => amounts.reduce<number>((all, one) => all + +one, 0);
const isLive = ({ status }) => status === 'creating' || status === 'pending';

const transferred = (refunds: Refund[]) =>
  sum(refunds.map(({ outside, amount }) => (outside ? amount : 0)));

const eventsOf = (world: World, { id }: Session) =>
  [...world.events.values()].filter(({ session }) => session.id === id);

async function readSessions({ sessions, servers }: World) {
  return (await Promise.all(sessions.map(({ id }) => servers[0].getSession(id)))) as Session[];
}

/** What must hold at every moment. `views` carries each session's last view between calls. */
export async function checkAlways(world: World, views: Map<string, SessionView>) {
  const { require, sandbox } = world;
  const sessions = await readSessions(world);
  const atProvider = (reference?: string) =>
    sandbox.payments().find((each) => each.reference === reference);

  for (const session of sessions) {
    const { id, orderId, amount, attempts, attempt, refunds, paidAt } = session;
    const paidWith = atProvider(attempt?.reference);
    const came = +(session.confirmed?.amount ?? amount);
    if (paidAt)
      require(paidWith?.paidAmount === came, 'rule 1: paid means paid in full, or as confirmed');
    const confirmed = session.cases!.filter(({ resolution }) => resolution?.type === 'confirmed');
    require(confirmed.length === Number(!!session.confirmed), "rule 1: a person's word is marked");
    for (const { reference, payments } of attempts) {
      const mayRepeat = world.disputed.has(reference);
      const real = payments.every(
        (each, at) => +each.amount === atProvider(reference)?.paidAmount && (at === 0 || mayRepeat),
      );
      require(real, 'rule 1: money is booked once, and only if the provider took it');
    }
    const siblings = sessions.filter((each) => each.orderId === orderId);
    const taking = siblings.filter((each) => each.paidAt || each.status === 'open');
    require(taking.length <= 1, 'rule 2: an order is paid once, and then takes no more');
    const live = attempts.filter(isLive).length;
    require(live <= Number(session.status === 'open'), 'rule 3: one live attempt');
    if (session.status === 'reversed') {
      require(world.disputed.has(attempt!.reference), 'rule 4: only a reversal unpays');
      world.witness.noteReversal(attempt!.reference);
    }

    const promised = refunds.filter(({ status }) => status !== 'failed');
    require(sum(promised.map((each) => each.amount)) <= came, 'refunds stay within the payment');
    require(new Set(refunds.map((each) => each.idempotencyKey)).size ===
      refunds.length, 'a key makes one refund');
    const mayLag = world.refundFailed.has(attempt?.reference ?? '');
    require(mayLag ||
      +session.refundedAmount <=
        (paidWith?.refundedAmount ?? 0) + transferred(refunds), 'only real refunds show');
    require(mayLag ||
      views.get(id)?.status !== 'refunded' ||
      session.status !== 'paid', 'rule 4: only a failed refund undoes a refund');
    checkRefundEvents(world, session);

    const view = await world.servers[1].getView(id);
    checkProgress(world, views.get(id) ?? view, view);
    views.set(id, view);
    const lines = await world.servers[0].timeline(orderId);
    const raised = lines.filter(({ kind, sessionId }) => kind === 'event' && sessionId === id);
    const times = [...world.events.values()]
      .filter((event) => event.session.orderId === orderId)
      .map(({ createdAt }) => createdAt);
    require(eventsOf(world, session).every((event, at) => event.id === raised[at]?.id) &&
      times.join() === times.toSorted().join(), 'rule 5: events come in order');
  }
  await checkLists(world, await readSessions(world));
}

/** Rule 10: what staff are shown is what the sessions say. */
async function checkLists({ servers: [pay], require }: World, sessions: Session[]) {
  const ids = (all: Session[]) =>
    all
      .map(({ id }) => id)
      .sort()
      .join();
  const needing = sessions.filter(({ cases }) => cases!.some(({ resolution }) => !resolution));
  require(ids((await pay.listSessions({ hasCases: true })).sessions) ===
    ids(needing), 'open cases are listed');
  const [total] = (await pay.report({ from: '2026-01-01', to: '2030-01-01' })).totals;
  const payments = sessions.flatMap(({ attempts }) => attempts.flatMap((each) => each.payments));
  const strays = sessions.flatMap(({ cases }) =>
    cases!.filter(
      ({ type, resolution }) => type === 'unexpected' && resolution?.type !== 'confirmed',
    ),
  );
  const expected = {
    takings: payments.filter(({ unexpected }) => !unexpected).map(({ amount }) => amount),
    unexpected: payments.filter(({ unexpected }) => unexpected).map(({ amount }) => amount),
    refunds: sessions.map(({ refundedAmount }) => refundedAmount),
  };
  require(strays.length === expected.unexpected.length, 'each stray payment has its case');
  for (const [name, amounts] of Object.entries(expected)) {
    require(Number(total?.[name] ?? 0) === sum(amounts), `the report has the sessions' ${name}`);
  }
}

/** A shop that adds its events up has the session's own total after each of them. */
function checkRefundEvents(world: World, session: Session) {
  let total = 0;
  const named = new Set<string>();
  for (const event of eventsOf(world, session)) {
    if (event.type === 'refund.failed' && event.counted) total -= +event.amount;
    if (event.type === 'session.refunded') total += +event.amount;
    if (event.type === 'session.refunded' && event.refund) {
      world.require(!named.has(event.refund.id), 'a refund is named once');
      named.add(event.refund.id);
    }
    world.require(total === +event.session.refundedAmount, 'refunds add up from their events');
  }
}

function checkProgress({ require }: World, before: SessionView, after: SessionView) {
  const onward = before.status === after.status || LATER[before.status]?.includes(after.status);
  require(onward, `rule 4: ${before.status} does not become ${after.status}`);
  const shown = ({ serverTime, ...view }: SessionView) => JSON.stringify(view);
  require(after.version > before.version ||
    shown(before) === shown(after), 'version grows with each change');
  const [was, is] = [before.attempt, after.attempt];
  // While a payment is being checked, nothing is shown to pay to.
  const checking = before.checking || after.checking;
  if (!checking && was?.status === 'pending' && is?.status === 'pending' && was.id === is.id) {
    require(JSON.stringify(was.action) ===
      JSON.stringify(is.action), 'rule 3: a code stays the same');
  }
}

/** Webhooks that were acknowledged can be read back at once, through either server. */
export async function checkAcknowledged({ sandbox, sessions, servers, require }: World) {
  const orderIds = new Set(sessions.map(({ orderId }) => orderId));
  const lines = (await Promise.all([...orderIds].map((id) => servers[1].timeline(id)))).flat();
  const noted = lines.filter(({ kind }) => kind === 'webhook');
  // A session keeps only its latest twenty.
  if (noted.length >= 20) return;
  for (const { provider, reference, replies } of sandbox.webhooks()) {
    if (provider !== 'midtrans' || !replies.includes(200)) continue;
    const stored = noted.some(({ summary }) => summary.endsWith(reference));
    require(stored, 'rule 5: an acknowledged webhook is stored');
  }
}

/** Once the providers answer again, nothing can be paid there that is not on offer here. */
export async function checkStopped(world: World) {
  const attempts = (await readSessions(world)).flatMap((session) => session.attempts);
  for (const { reference, status, provider } of world.sandbox.payments()) {
    const attempt = attempts.find((each) => each.reference === reference);
    // A page whose id never came back cannot be closed, and its address has reached nobody.
    if (provider === 'stripe' && !attempt?.providerId) continue;
    world.require(
      status !== 'pending' || attempt?.status === 'pending',
      'rule 3: replaced attempts are canceled',
    );
  }
}

/** Our ledger against the simulator's, after a time of peace with no webhooks. */
export async function checkBooks(world: World) {
  const { require, sandbox } = world;
  const sessions = await readSessions(world);
  for (const session of sessions) {
    const events = eventsOf(world, session);
    const types = events.map(({ type }) => type);
    const told = events.filter(
      (event) => event.type === 'session.paid' || event.type === 'payment.unexpected',
    );
    for (const { id, reference, payments, provider, providerId } of session.attempts) {
      const there = sandbox.payments().find((each) => each.reference === reference);
      const raised = told.filter(({ attempt }) => attempt.reference === reference);
      // Money that was raised as unexpected is told of once more when it is confirmed.
      const again = session.cases!.filter(
        (each) =>
          each.attemptId === id &&
          each.type === 'unexpected' &&
          each.resolution?.type === 'confirmed',
      );
      require(raised.length ===
        payments.length + again.length, 'rule 5: each payment has its one event');
      // A story can pay a Stripe page whose address never reached the server, which no buyer can.
      if (provider === 'stripe' && !providerId) continue;
      // Money that came and went between two checks may never be seen.
      if (there?.paidAmount === undefined || there.status === 'reversed') continue;
      // So may money that left before it was first seen, and came back after the checks.
      require(payments.length > 0 ||
        world.disputed.has(reference), 'rules 2 and 7: no payment is lost');
    }
    for (const event of told) {
      if (event.type === 'session.paid') {
        if (event.confirmed) continue;
        const { paidAt } = sandbox.payment(event.attempt.reference);
        const late = paidAt! >= Date.parse(session.expiresAt);
        require(event.late === late, 'rule 4: late means paid after expiry');
        require(!types.includes('session.canceled'), 'rule 2: a canceled session is not paid');
      } else {
        const order = sessions.filter(({ orderId }) => orderId === session.orderId);
        const causes = {
          duplicate: order.some(({ paidAt }) => paidAt),
          amount_mismatch: order.some(({ amount }) => amount !== event.amount),
          after_cancel: order.some(({ status, confirmed }) => status === 'canceled' || confirmed),
        };
        require(causes[event.reason], `rule 2: ${event.reason} has its cause`);
      }
    }
    const isTold = types.includes(`session.${session.status}` as never);
    require(isTold ===
      (!session.replacedBy ||
        !!session.confirmed), 'rule 5: the last status was told, unless replaced');
    if (session.paidAt) checkPaidSession(world, session);
    checkStrayMoney(world, session);
  }
}

function checkStrayMoney(world: World, { cases, attempts }: Session) {
  for (const { attemptId, amount, refundedAmount, refunds, resolution } of cases!) {
    const { reference } = attempts.find(({ id }) => id === attemptId)!;
    if (refundedAmount === undefined || world.disputed.has(reference)) continue;
    const there = world.sandbox.payment(reference).refundedAmount;
    const ours = refunds.filter(({ status, outside }) => status === 'succeeded' && !outside);
    const made = sum(ours.map((each) => each.amount)) + (world.refundedThere.get(reference) ?? 0);
    world.require(made === there, 'each refund of a case is made once, or not at all');
    world.require(
      +refundedAmount === Math.min(there + transferred(refunds), +amount!),
      'rule 7: they show',
    );
    const isDue = resolution?.type === 'dismissed' || (refundedAmount === amount) === !!resolution;
    world.require(isDue, 'a case is open for as long as the shop has its money');
  }
}

function checkPaidSession(world: World, session: Session) {
  const { require } = world;
  const there = world.sandbox.payment(session.attempt!.reference);
  const events = eventsOf(world, session);
  const turns = events.filter(
    (event) =>
      'attempt' in event &&
      event.attempt.reference === there.reference &&
      (event.type === 'session.reversed' || 'afterReversal' in event),
  );
  require(turns.every(
    ({ type }, at) => (type === 'session.reversed') === (at % 2 === 0),
  ), 'each turn of a dispute is told once');
  const isBack = turns.at(-1)?.type === 'payment.unexpected';
  require(isBack
    ? there.status !== 'reversed'
    : session.status === there.status, `rule 7: ${there.status} there, ${session.status} here`);
  const { refunds, refundedAmount } = session;
  require(refunds.every(({ status }) => status !== 'pending'), 'every refund ends');
  const ours = refunds
    .filter(({ status, outside }) => status === 'succeeded' && !outside)
    .map(({ amount }) => amount);
  const theirs = world.refundedThere.get(there.reference) ?? 0;
  require(sum(ours) + theirs === there.refundedAmount, 'each refund is made once, or not at all');
  require(events.at(-1)!.session.refundedAmount === refundedAmount, 'refunds are told');
  // A reversal may hide a refund made just before it.
  if (session.status !== 'reversed')
    require(+refundedAmount ===
      Math.min(
        there.refundedAmount + transferred(refunds),
        there.paidAmount!,
      ), 'rule 7: refunds show');
}
