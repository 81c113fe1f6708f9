import type { StaffFailure } from '../../client/staff.js';
import { readTypedAmount } from '../../locales/money.js';
import type { RefundOffer, StaffCase, StaffPayment } from '../../protocol/staff.js';
import type { Desk } from './desk.js';
import type { Voice } from './voice.js';

export type Act = 'refresh' | 'refund' | 'confirm' | 'dismiss';

/** What has been typed into a question's form. */
export type Answers = Partial<
  Record<'amount' | 'how' | 'reference' | 'note' | 'from' | 'to' | 'dialect', string>
>;

interface Asking {
  answers: Answers;
  isSending?: boolean;
  error?: string;
}

/** It is about the payment as it stood when it was asked, so what is sent is what was read. */
export interface PaymentQuestion extends Asking {
  act: Act;
  payment: StaffPayment;
  about?: StaffCase;
  /** The same for every try, until the provider refuses, so that none refunds twice. */
  key: string;
  /** A try got no answer, so a change to the payment may be its own doing. */
  isUnsure?: boolean;
}

export type Question = PaymentQuestion | (Asking & { act: 'export' });

const newKey = (): string => `staff-${crypto.getRandomValues(new Uint32Array(4)).join('-')}`;

export const offerOf = ({
  about,
  payment,
}: Pick<PaymentQuestion, 'about' | 'payment'>): RefundOffer | undefined =>
  (about ?? payment).refund;

export function questionAbout(act: Act, payment: StaffPayment, about?: StaffCase): PaymentQuestion {
  const { amount, byProvider } = offerOf({ about, payment }) ?? {};
  const answers = { amount, how: byProvider ? 'provider' : 'transfer' };
  return { act, payment, about, key: newKey(), answers };
}

/** The amount that the question names. Nothing while what is typed is no amount. */
export function amountOf({ act, about, payment, answers }: PaymentQuestion): string | undefined {
  if (act !== 'refund') return (about ?? payment).amount;
  return about ? about.refund!.amount : readTypedAmount(answers.amount ?? '', payment.currency);
}

/** Whether someone else has settled, or changed, what it is about. */
export function isOutdated(question: PaymentQuestion, now: StaffPayment): boolean {
  const { act, about, payment, isSending, isUnsure } = question;
  if (isSending || isUnsure || act === 'refresh') return false;
  const facts = (of: StaffPayment): string =>
    JSON.stringify(
      about ? of.cases.find(({ id }) => id === about.id) : [of.refund, of.isConfirmable],
    );
  return facts(payment) !== facts(now);
}

function refundFields(voice: Voice, question: PaymentQuestion): object | string {
  const { answers, payment, about, key } = question;
  const offer = offerOf(question)!;
  const amount = amountOf(question);
  const { currency, provider } = about ?? payment;
  const values = {
    amount: voice.money(offer.amount, currency),
    provider: voice.provider(provider),
  };
  const reference = answers.reference?.trim();
  const isTransfer = answers.how === 'transfer';
  if (!amount || Number(amount) > Number(offer.amount)) return voice.say('needsAmount', values);
  if (!isTransfer && offer.onlyWhole && amount !== offer.amount)
    return voice.say('needsWhole', values);
  if (isTransfer && !reference) return voice.say('needsReference');
  const outside = isTransfer ? { reference } : undefined;
  return { amount, outside, reason: answers.note, idempotencyKey: key };
}

function doneText(voice: Voice, question: PaymentQuestion, after: StaffPayment): string {
  const { act, about, payment, answers } = question;
  const amount = voice.money(amountOf(question)!, (about ?? payment).currency);
  if (act !== 'refund')
    return voice.say(`${act}Done`, { provider: voice.provider(payment.provider) });
  if (answers.how === 'transfer') return voice.say('refundRecorded', { amount });
  const isPending = after.story?.some(({ type }) => type === 'refund_pending');
  return voice.say(isPending ? 'refundPending' : 'refundDone', { amount });
}

async function actOnPayment(
  desk: Desk,
  voice: Voice,
  question: PaymentQuestion,
): Promise<string | undefined> {
  const { act, payment, about, answers } = question;
  const fields = act === 'refund' ? refundFields(voice, question) : { note: answers.note };
  if (typeof fields === 'string') return void (question.error = fields);
  const after = await desk.api.act<StaffPayment>(act, {
    id: payment.id,
    caseId: about?.id,
    ...fields,
  });
  if (desk.payment?.id === after.id) void desk.open(after);
  return doneText(voice, question, after);
}

async function download(desk: Desk, voice: Voice, question: Question): Promise<string | undefined> {
  const { from, to, dialect } = question.answers;
  if (from! > to!) return void (question.error = voice.say('badPeriod'));
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await desk.api.export({ ...desk.filter, from, to, dialect }));
  link.download = `payments-${from}${to === from ? '' : `-${to}`}.csv`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  return voice.say('exportDone');
}

const OVERTAKEN = [
  'case_closed',
  'not_confirmable',
  'not_refundable',
  'refund_too_large',
  'idempotency_conflict',
];

function noteFailure(voice: Voice, question: Question, { code, message }: StaffFailure): void {
  const movesNothing = question.act === 'export' || question.act === 'refresh';
  const word = OVERTAKEN.includes(code)
    ? 'changed'
    : `error_${code === 'network' && movesNothing ? 'read' : code}`;
  question.error = voice.say(voice.has(word) ? word : 'error_other', { message });
  if (question.act === 'export') return;
  question.isUnsure = code === 'network';
  if (code === 'refund_refused') question.key = newKey();
}

/** Gives what to tell the user if it is done. If not, the question has its `error`. */
export async function carryOut(
  desk: Desk,
  voice: Voice,
  question: Question,
): Promise<string | undefined> {
  question.isSending = true;
  question.error = undefined;
  try {
    return await (question.act === 'export'
      ? download(desk, voice, question)
      : actOnPayment(desk, voice, question));
  } catch (error) {
    noteFailure(voice, question, error as StaffFailure);
    desk.noteFailure(error as StaffFailure);
    if (desk.payment) void desk.open(desk.payment);
    return undefined;
  } finally {
    question.isSending = false;
  }
}
