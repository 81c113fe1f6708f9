import type { SandboxPayment, WebhookRecord } from 'pay-elements/sandbox';
import { PayError } from 'pay-elements/server';
import { PUBLIC_URL } from '../support/shop.js';
import type { Act } from './steps.js';
import type { World } from './world.js';

const PRICE = 150000;
const PROOF = /^(x-callback-token|stripe-signature)$/;

const back = <Item>(items: Item[], which: number): Item | undefined =>
  items.at(-1 - (which % items.length));

/** Makes any webhook claim success, under its real proof or a made-up one. */
function forge({ url, headers, body }: WebhookRecord, keepProof: boolean) {
  const claim = body
    .replace(/("transaction_status":\s*")\w+/, '$1settlement')
    .replace(/("payment_status":\s*")\w+/, '$1paid')
    .replace(/("status":\s*")[A-Z_]+"/, '$1SUCCEEDED"');
  if (keepProof) return { url, headers, body: claim };
  const spoil = (text: string) => text.slice(0, -1) + (text.endsWith('0') ? '1' : '0');
  return {
    url,
    headers: Object.fromEntries(
      Object.entries(headers).map(([name, value]) => [
        name,
        PROOF.test(name) ? spoil(value) : value,
      ]),
    ),
    body: claim.replace(/(?<="signature_key":")\w+/, spoil),
  };
}

/** Staff look in the dashboard first, and say only what is true. */
async function settle(
  world: World,
  pay: World['servers'][0],
  { id: caseId, sessionId, ...about },
  how: string,
) {
  const { orderId, attempts } = (await pay.getSession(sessionId))!;
  const { reference } = attempts.find(({ id }) => id === about.attemptId)!;
  const there = world.sandbox.payments().find((each) => each.reference === reference);
  const isUnseen = about.type === 'unconfirmed' || about.type === 'charge_in_doubt';
  if (how === 'dismiss') {
    if (isUnseen) world.witness.noteCancel(orderId);
    return pay.dismiss(sessionId, { caseId });
  }
  if (isUnseen && (how !== 'confirm' || there?.paidAmount !== +about.amount)) return;
  if (how === 'confirm') return pay.confirm(sessionId, { caseId, by: 'staff' });
  // The simulators go on showing a payment as it was before its dispute.
  if (world.disputed.has(reference)) return;
  return pay.refund(sessionId, {
    caseId,
    ...(how === 'outside' && { outside: { reference: 'T' } }),
  });
}

/** Does one thing. What cannot be done just now is skipped, and a refusal is an answer. */
export async function perform(world: World, act: Act) {
  const rivals =
    act.name === 'refund' && act.rivalKey
      ? [{ ...act, server: 1 - act.server, key: act.rivalKey }]
      : act.name === 'settle' && act.rival
        ? [{ ...act, server: 1 - act.server, how: act.rival }]
        : [];
  const answer = (error) => {
    if (!(error instanceof PayError) || error.status === 500) throw error;
  };
  await Promise.all([act, ...rivals].map((each) => attempt(world, each).catch(answer)));
}

async function attempt(world: World, act: Act): Promise<unknown> {
  const { sandbox, sessions, require } = world;
  const pay = world.servers['server' in act ? act.server : 0];
  const which = 'which' in act ? act.which : 0;
  const ofOrder = sessions.filter(({ orderId }) => 'order' in act && orderId === act.order);
  const session = back(ofOrder, which);
  const payment = (fits: (payment: SandboxPayment) => boolean) =>
    back(sandbox.payments().filter(fits), which);
  const post = async (path: string, body = {}) => {
    const headers = { authorization: `Bearer ${session!.token}` };
    const request = { method: 'POST', headers, body: JSON.stringify(body) };
    return (await pay.fetch(new Request(PUBLIC_URL + path, request))).json();
  };

  switch (act.name) {
    case 'start':
    case 'edit': {
      const { order: orderId } = act;
      if (act.name === 'edit') world.witness.noteEdit(orderId);
      const amount = act.dearer ? 2 * PRICE : PRICE;
      const { id, token } = await pay.createSession({
        orderId,
        amount,
        currency: 'IDR',
        ...(act.name === 'edit' ? { replace: true } : { expiresIn: act.expiresIn }),
      });
      if (!sessions.some((each) => each.id === id)) sessions.push({ id, orderId, token });
      return;
    }
    case 'cancel':
      if (session) world.witness.noteCancel(session.orderId);
      return session && pay.cancel(session.id);
    case 'refund': {
      const found = await pay.findSession(act.order);
      return found && pay.refund(found.id, { amount: act.amount, idempotencyKey: act.key });
    }
    case 'settle': {
      const { sessions: listed } = await pay.listSessions({ hasCases: true });
      const open = listed
        .flatMap(({ id, cases }) => cases!.map((each) => ({ ...each, sessionId: id })))
        .filter(({ resolution }) => !resolution)
        // The ids are random, and the seed has to decide.
        .sort((a, b) =>
          [a.at, a.type, a.amount].join().localeCompare([b.at, b.type, b.amount].join()),
        );
      const found = back(open, which);
      return found && settle(world, pay, found, act.how);
    }
    case 'breakHandler':
      return Object.assign(world.handler, { failures: act.times, afterWork: act.afterWork });
    case 'runJobs':
      return pay.runJobs();
    case 'pick':
      return (
        session &&
        post('/session/attempts', { method: act.method, details: { phone: '081200000000' } })
      );
    case 'refresh':
      return session && post('/session/refresh');
    case 'comeBack': {
      const found = payment(() => true);
      const claim = '?transaction_status=settlement&status_code=200';
      const url = `${PUBLIC_URL}/return/${found?.provider}/${found?.reference}${claim}`;
      return pay.fetch(new Request(url));
    }
    case 'pay': {
      // A bank can be late with a QR or a number, but Stripe takes nothing on a closed page.
      const found = payment(
        ({ paidAmount, provider, status }) =>
          paidAmount === undefined && (status === 'pending' || provider !== 'stripe'),
      );
      if (!found) return;
      const amount = act.tooLittle ? found.amount - 1000 : undefined;
      return sandbox.pay(found.reference, { late: true, amount, webhook: act.webhook });
    }
    case 'end': {
      const found = payment(({ status }) => status === 'pending');
      return found && sandbox[act.how](found.reference, act);
    }
    case 'refundThere': {
      const found = payment(({ status }) => status === 'paid');
      if (!found) return;
      const { reference, paidAmount = 0, refundedAmount } = found;
      const amount = Math.min(act.amount ?? Infinity, paidAmount - refundedAmount);
      world.refundedThere.set(reference, (world.refundedThere.get(reference) ?? 0) + amount);
      return sandbox.refund(reference, act);
    }
    case 'reverse': {
      // Xendit has no word for it.
      const found = payment(({ status, provider }) => status === 'paid' && provider !== 'xendit');
      if (found) world.disputed.add(found.reference);
      return found && sandbox.reverse(found.reference, act);
    }
    case 'winDispute': {
      const found = payment(({ status }) => status === 'reversed');
      if (!found) return;
      // No simulator has a control for it, and the news is a repeat of some earlier webhook.
      found.status = 'paid';
      if (act.webhook === 'drop') return;
      return Promise.all(
        sandbox.webhooks(found.reference).map((each) => sandbox.sendWebhook(each)),
      );
    }
    case 'failRefund': {
      const found = payment(({ provider, extra }: SandboxPayment<any>) => {
        return provider === 'stripe' && extra.refunds[0]?.status === 'succeeded';
      });
      if (!found) return;
      const { reference, extra, refundedAmount } = found as SandboxPayment<any>;
      const [{ metadata }] = extra.refunds;
      const ended = sandbox.endRefund(reference, 'failed', act);
      world.noteFailedRefund(
        reference,
        refundedAmount - found.refundedAmount,
        metadata?.pay_elements_refund,
      );
      return ended;
    }
    case 'fault': {
      const options = {
        times: act.times,
        match: new RegExp(`^${act.verb}`),
        retryAfterSeconds: 30,
      };
      return sandbox.failNext(act.provider, act.fault, options);
    }
    case 'resend': {
      const webhook = back(sandbox.webhooks(), which);
      return webhook && sandbox.sendWebhook(webhook);
    }
    case 'forge': {
      const webhook = back(sandbox.webhooks(), which);
      if (!webhook) return;
      const status = await sandbox.sendWebhook(forge(webhook, act.keepProof));
      return require(act.keepProof || status === 401, 'rule 1: a made-up proof is refused');
    }
    case 'dropWebhooks':
      return sandbox.dropWebhooks(act.drop);
  }
}
