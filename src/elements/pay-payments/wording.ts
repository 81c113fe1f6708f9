import type { StaffCase, StaffPayment, StoryLine } from '../../protocol/staff.js';
import type { Voice } from './voice.js';

// How a payment stands, in words.

export type Tone = 'well' | 'alarming' | 'wait' | 'quiet';

const TONES: Record<string, Tone | undefined> = {
  paid: 'well',
  partly: 'well',
  saved: 'well',
  open: 'wait',
  checking: 'wait',
  authorized: 'wait',
  reversed: 'alarming',
};

function standingOf({ status, isReplaced, isBeingChecked, refundedAmount }: StaffPayment): string {
  if (isBeingChecked && status !== 'authorized') return 'checking';
  if (status === 'paid' && refundedAmount) return 'partly';
  return status === 'canceled' && isReplaced ? 'replaced' : status;
}

export function statusOf(voice: Voice, payment: StaffPayment): { label: string; tone: Tone } {
  const standing = standingOf(payment);
  const word = `status_${standing}`;
  return { label: voice.has(word) ? voice.say(word) : standing, tone: TONES[standing] ?? 'quiet' };
}

export function verdictOf(voice: Voice, payment: StaffPayment): string {
  const { amount, currency, paidAmount = amount, refundedAmount = amount } = payment;
  const standing = payment.isPaidElsewhere ? 'elsewhere' : standingOf(payment);
  const money = (each: string): string => voice.money(each, currency);
  if (standing === 'paid' && paidAmount !== amount) {
    return voice.say('verdict_other_amount', { amount: money(amount), paid: money(paidAmount) });
  }
  const word = `verdict_${standing}`;
  return voice.has(word) ? voice.say(word, { amount: money(refundedAmount) }) : '';
}

export function caseText(
  voice: Voice,
  payment: StaffPayment,
  about: StaffCase,
): { title: string; text: string } {
  const name = `case_${about.type === 'unexpected' ? about.reason : about.type}`;
  const title = voice.has(name) ? name : 'case_other';
  const values = {
    amount: voice.money(about.amount, about.currency),
    asked: voice.money(payment.amount, payment.currency),
    provider: voice.provider(about.provider),
    reference: about.reference,
  };
  return { title: voice.say(title), text: voice.say(`${title}_about` as typeof title, values) };
}

/** Nothing for a line that only a newer server knows. */
export function storyText(voice: Voice, line: StoryLine): string | undefined {
  const { type, amount, currency, method, number } = line;
  const word = `story_${type}${type === 'picked' && number ? '_number' : ''}`;
  if (!voice.has(word)) return undefined;
  const values = { amount: amount && voice.money(amount, currency!), number };
  return voice.say(word, { ...values, method: method && voice.method(method) });
}
