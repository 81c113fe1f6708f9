import { withoutNoise } from '../protocol/noise.js';
import { crc16 } from './crc.js';
import { QrisError } from './error.js';
import { readFields, writeField } from './fields.js';
import { parseQris, type QrisFee } from './parse.js';

/** Bank Indonesia's limit for one payment, in rupiah. */
export const QRIS_MAX_AMOUNT: number = 10_000_000;

export interface DynamicQrisOptions {
  /** Whole rupiah. */
  amount: number | string;
  fee?: QrisFee | null;
}

type Field = [tag: string, value: string];

function refuse(tag: string, value: unknown, reason: string): never {
  const what = tag === '54' ? 'amount' : 'fee';
  const shown = JSON.stringify(String(value).trim().slice(0, 40));
  throw new QrisError(`invalid_${what}`, `The ${what} ${shown} ${reason}.`, tag);
}

function positiveNumber(tag: string, value: unknown): number {
  const text = String(value).trim();
  if (/^([1-9]\d{0,2}(\.\d{3})+|\d[\d.]*,[\d.,]*)$/.test(text)) {
    refuse(
      tag,
      text,
      'is ambiguous: its separator could group thousands or mark decimals. ' +
        'Write it without grouping, as in "150000" or "0.7"',
    );
  }
  if (!/^-?\d+(\.\d+)?$/.test(text)) {
    refuse(tag, text, 'is not a plain number. Write digits and at most one dot');
  }
  const number = Number(text);
  if (number <= 0) refuse(tag, text, `is ${number ? 'negative' : 'zero'}. Give one above zero`);
  return number;
}

function rupiah(tag: string, value: unknown): number {
  const text = withoutNoise(value);
  const number = positiveNumber(tag, text);
  if (/\.0*[1-9]/.test(text)) refuse(tag, value, 'has a fraction. Give whole rupiah');
  return number;
}

function readFee(fee: QrisFee, amount: number): { fields: Field[]; cost: number } {
  if (fee.type !== 'fixed' && fee.type !== 'percentage') {
    const message = "The fee has no known type. Give { type: 'fixed' or 'percentage', value }.";
    throw new QrisError('invalid_fee', message, '55');
  }
  // The standard has no fee of zero, so such a code has no fee fields.
  if (/^0+(\.0+)?$/.test(String(fee.value).trim())) return { fields: [], cost: 0 };
  if (fee.type === 'fixed') {
    const cost = rupiah('56', fee.value);
    return {
      fields: [
        ['55', '02'],
        ['56', String(cost)],
      ],
      cost,
    };
  }
  const percent = positiveNumber('57', fee.value);
  if (!/^\d\d?(\.\d\d?)?$/.test(String(percent))) {
    refuse('57', fee.value, 'is not a percentage from 0.01 to 99.99 with at most two decimals');
  }
  return {
    fields: [
      ['55', '03'],
      ['57', String(percent)],
    ],
    cost: (amount * percent) / 100,
  };
}

/**
 * The same merchant's code with an amount in it. Any amount, fee or tip prompt that the code had
 * is replaced; every other field stays as it was.
 */
export function toDynamicQris(text: string, options: DynamicQrisOptions): string {
  const { payload, qris } = parseQris(text);
  if (!qris) {
    throw new QrisError(
      'not_qris',
      'This code is not a QRIS: field 58 (country) must be ID and field 53 (currency) 360.',
    );
  }
  const amount = rupiah('54', options?.amount);
  const fee = options.fee ? readFee(options.fee, amount) : { fields: [], cost: 0 };
  if (amount + fee.cost > QRIS_MAX_AMOUNT) {
    const withFee = amount > QRIS_MAX_AMOUNT ? '' : ' with its fee';
    refuse('54', options.amount, `is${withFee} over the QRIS limit of ${QRIS_MAX_AMOUNT} rupiah`);
  }

  const fields = [...readFields(payload)].filter(([tag]) => !/01|5[4-7]|63/.test(tag));
  fields.splice(1, 0, ['01', '12']);
  const afterCurrency = fields.findIndex(([tag]) => tag === '53') + 1;
  fields.splice(afterCurrency, 0, ['54', String(amount)], ...fee.fields);
  const body = `${fields.map(writeField).join('')}6304`;
  return body + crc16(body);
}
