import { remembering } from '../../common/remembering.js';
import { barePhone } from '../../protocol/phone.js';
import { buyerFeeOf } from './books.js';
import type { SessionRecord } from './model.js';

// What a buyer can quote, reduced so that it meets itself however it was typed or pasted.

/** As many digits as a phone number keeps with or without its country's code. */
const PHONE_TAIL = 8;
const MAX_PIECES = 6;

/** Letters and digits alone, in lower case. Text that has none stays as it is. */
function bare(text: string): string {
  const folded = text.normalize('NFKC').toLowerCase();
  return (folded.replace(/[^\p{L}\p{N}]/gu, '') || folded.trim()).slice(0, 200);
}

const digitsOf = (phone: string): string => barePhone(phone).replace(/^\+?0*/, '');

const textTerm = (text: string): string => `text:${bare(text)}`;
const phoneTerm = (phone: string): string => `phone:${digitsOf(phone).slice(-PHONE_TAIL)}`;
export const amountTerm = (amount: string | number): string => `amount:${Number(amount)}`;

const [storedText, storedPhone] = [remembering(textTerm), remembering(phoneTerm)];

/** `amount` is the session's, as a decimal string. */
export function termsOf(orderId: string, session: SessionRecord, amount: string): string[] {
  const { id, customer, attempts, cases = [] } = session;
  const terms: string[] = [];
  const add = (termOf: (text: string) => string, text?: string): void => {
    const term = text && termOf(text);
    if (term && !terms.includes(term)) terms.push(term);
  };
  for (const text of [orderId, id, customer?.email]) add(storedText, text);
  add(storedPhone, customer?.phone);
  add(amountTerm, amount);
  for (const each of cases) add(amountTerm, each.amount);
  for (const attempt of attempts) {
    const { reference, providerId, accountNumber, payments } = attempt;
    // The sum in the buyer's bank statement.
    add(amountTerm, buyerFeeOf(attempt, session.amount, session.currency)?.total);
    for (const text of [reference, providerId, accountNumber]) add(storedText, text);
    for (const each of payments) add(amountTerm, each.amount);
  }
  return terms;
}

/** `150.000` may be either of two amounts, and a search can look for both. */
function amountsIn(piece: string): string[] {
  const written = /^(?:[a-z$]{1,3}\.?\s*)?(\d[\d.,]{0,20}?)(?:,-)?$/i.exec(piece)?.[1];
  const isPlain = !/^[a-z]/i.test(piece) || /^(rp|r\$|[A-Z]{3}\s|idr)/i.test(piece);
  if (!written || !isPlain || /^0\d/.test(written)) return [];
  const [, whole = written, fraction = '0'] = /^(.*)[.,](\d{1,3})$/.exec(written) ?? [];
  const withFraction = `${whole.replace(/\D/g, '')}.${fraction}`;
  return fraction.length === 3 ? [withFraction.replace('.', ''), withFraction] : [withFraction];
}

/** The text as a whole, and where it has a label, as in "Order: INV-1001", each value in it. */
function piecesOf(q: string): string[] {
  const whole = q
    .normalize('NFKC')
    .replace(/\p{Cf}/gu, '')
    .trim();
  const values = whole
    .replace(/(?<=[\d)])\s+(?=[\d(])/g, '')
    .split(/[\s:<>"“”]+/)
    .filter((piece) => /[\d@]/.test(piece))
    .map((piece) => piece.replace(/[.,;!?]+$/, ''));
  return [...new Set([whole, ...values.slice(0, MAX_PIECES)])];
}

export interface Search {
  /** A session that it finds has one of these. */
  terms: string[];
  finds(session: SessionRecord, terms: string[]): boolean;
}

export function searchFor(q: string): Search {
  const pieces = piecesOf(q);
  const exact = [...pieces.map(textTerm), ...pieces.flatMap(amountsIn).map(amountTerm)];
  const phones = pieces.filter((piece) => /^[1-9]\d{4,14}$/.test(digitsOf(piece)));
  // An account number often ends in the buyer's phone number, and is more than a country's code longer.
  const isSamePhone = (a: string, b: string): boolean => a.endsWith(b) && a.length - b.length <= 3;
  return {
    terms: [...new Set([...exact, ...phones.map(phoneTerm)])],
    finds({ customer }, terms) {
      const own = digitsOf(customer?.phone ?? '');
      const isOwn = (phone: string): boolean => isSamePhone(own, phone) || isSamePhone(phone, own);
      return exact.some((term) => terms.includes(term)) || phones.map(digitsOf).some(isOwn);
    },
  };
}
