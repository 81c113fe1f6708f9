import fc from 'fast-check';
import { parseQris, QrisError, toDynamicQris, validateQris } from 'pay-elements/qris';
import { describe, expect, it } from 'vitest';
import { crc, seal, SHOP, shopCode } from './codes.js';

const code = shopCode();
const runs = { seed: 360, numRuns: 300 };

function faultOf(run) {
  try {
    run();
  } catch (error) {
    expect(error).toBeInstanceOf(QrisError);
    return { code: error.code, tag: error.tag, message: error.message };
  }
}

describe('parseQris', () => {
  it('is checked against the standard CRC', () => expect(crc('123456789')).toBe('29B1'));

  it('reads a static code', () => {
    expect(parseQris(code)).toEqual({
      payload: code,
      qris: true,
      dynamic: false,
      amount: null,
      fee: null,
      asksForTip: false,
      merchantName: 'Toko Contoh',
      merchantCity: 'Bandung',
      nmid: 'ID1000000000001',
      fields: { ...Object.fromEntries(SHOP), 63: code.slice(-4) },
    });
  });

  it.each([
    ['no NMID', { 51: null }, { nmid: null }],
    ['an unreadable template', { 51: 'x' }, { nmid: null }],
    ['a long, padded name', { 59: `${'N'.repeat(26)} ` }, { merchantName: 'N'.repeat(26) }],
    ['a name outside ASCII', { 59: 'Kafé ☕ 🍜' }, { merchantName: 'Kafé ☕ 🍜' }],
    ['an empty field', { 62: '' }, { qris: true }],
    ['decimals, out of order', { '01': '12', 54: '39000.00' }, { amount: '39000.00' }],
    ['a tip prompt', { 55: '01' }, { asksForTip: true, fee: null }],
    ['a fee', { 55: '03', 57: '05.00' }, { fee: { type: 'percentage', value: '05.00' } }],
    ['another country', { 53: '764', 58: 'TH' }, { qris: false, nmid: null }],
  ])('accepts %s', (_, changes, expected) => {
    expect(parseQris(shopCode(changes))).toMatchObject(expected);
  });

  it('accepts a code as it is pasted', () => {
    const wrapped = `\ufeff \t${code.slice(0, 60)}\r\n${code.slice(60)}\u200b \n`;
    expect(parseQris(wrapped).payload).toBe(code);
    expect(validateQris(code.slice(0, -4) + code.slice(-4).toLowerCase()).valid).toBe(true);
  });

  it.each([
    ['a changed name', code.replace('Toko', 'Tuko'), 'bad_crc', '63', /CRC/],
    ['a field after the CRC', `${code}610540111`, 'bad_crc', '63', /CRC/],
    ['a cut in a value', code.slice(0, code.indexOf('Contoh')), 'truncated', '59', /merchant name/],
    ['a cut between fields', code.slice(0, -8), 'truncated', '63', /cut short/],
    ['a repeated tag', seal([...SHOP, ['54', '1'], ['54', '2']]), 'repeated_tag', '54', /amount/],
    ['a wrong length', code.replace('5911', '5910'), 'malformed', '59', /field 59/],
    ['a grouped amount', shopCode({ 54: '10,000' }), 'malformed', '54', /plain number/],
    ['no account', shopCode({ 26: null, 51: null }), 'malformed', undefined, /merchant account/],
    ['a URL', 'https://shop.example', 'malformed', '00', /not a payment code/],
    ['no text', undefined, 'malformed', '00', /not a payment code/],
  ])('names the fault in %s', (_, text, kind, tag, message) => {
    const fault = faultOf(() => parseQris(text));
    expect(fault).toEqual({ code: kind, tag, message: expect.stringMatching(message) });
    expect(validateQris(text)).toEqual({ valid: false, errors: [fault.message] });
  });

  it('refuses every cut of a code', () => {
    for (let length = 4; length < code.length; length++) {
      expect(faultOf(() => parseQris(code.slice(0, length))).code).toBe('truncated');
    }
  });

  it('gives only clean errors for arbitrary text', () => {
    const any = fc.string({ unit: 'binary' });
    const digits = fc.stringMatching(/^[0-9]{0,60}$/);
    const texts = fc.oneof(
      any,
      fc.tuple(digits, any).map(([head, tail]) => `000201${head}${tail}`),
      fc
        .tuple(fc.nat(code.length - 2), any)
        .map(([at, text]) => `${code.slice(0, at)}#${text}${code.slice(at + 1)}`),
    );
    fc.assert(
      fc.property(texts, (text) => {
        expect(validateQris(text).errors[0]).toBe(faultOf(() => parseQris(text)).message);
        expect(faultOf(() => toDynamicQris(text, { amount: 1 }))).toBeDefined();
      }),
      runs,
    );
  });
});

describe('toDynamicQris', () => {
  it('writes the amount and the fee after the currency', () => {
    const expected = [SHOP[0], ['01', '12'], ...SHOP.slice(2)];
    expected.splice(6, 0, ['54', '150000'], ['55', '02'], ['56', '500']);
    const fee = { type: 'fixed', value: 500 } as const;
    expect(toDynamicQris(code, { amount: ' 150000.00 ', fee })).toBe(seal(expected));
  });

  it.each([0, '0', ' 0.00 '])('writes no fee for a fee of %j', (value) => {
    for (const type of ['fixed', 'percentage'] as const) {
      expect(toDynamicQris(code, { amount: 1000, fee: { type, value } })).toBe(
        toDynamicQris(code, { amount: 1000 }),
      );
    }
  });

  it('replaces an amount, a fee and a tip prompt', () => {
    const plain = toDynamicQris(code, { amount: 7 });
    for (const old of [{ 54: '9', 55: '02', 56: '1' }, { 55: '01' }, { '01': null }]) {
      expect(toDynamicQris(shopCode(old), { amount: 7 })).toBe(plain);
    }
  });

  it('takes a whole amount that JavaScript computed', () => {
    expect(parseQris(toDynamicQris(code, { amount: 150000 * 1.11 })).amount).toBe('166500');
  });

  it('leaves a name that looks like fields alone', () => {
    const name = 'KIOS 5802ID 010211';
    expect(parseQris(toDynamicQris(shopCode({ 59: name }), { amount: 1 })).merchantName).toBe(name);
  });

  it.each([
    [0, /zero/],
    ['0.00', /zero/],
    [-5, /negative/],
    ['10.000', /ambiguous/],
    ['1.000.000', /ambiguous/],
    ['10,000', /ambiguous/],
    [10.5, /fraction/],
    ['1.0000000000000000001', /fraction/],
    [10_000_001, /limit/],
    [NaN, /plain number/],
    ['1e3', /plain number/],
    [undefined, /plain number/],
  ])('refuses the amount %s', (amount, message) => {
    expect(faultOf(() => toDynamicQris(code, { amount }))).toEqual({
      code: 'invalid_amount',
      tag: '54',
      message: expect.stringMatching(message),
    });
  });

  it.each([
    [{ type: 'fixed', value: -1 }, /negative/],
    [{ type: 'fixed', value: '' }, /not a plain number/],
    [{ type: 'fixed', value: '1.000' }, /ambiguous/],
    [{ type: 'fixed', value: 1001 }, /with its fee over/],
    [{ type: 'percentage', value: 1 }, /with its fee over/],
    [{ type: 'percentage', value: 100 }, /0.01 to 99.99/],
    [{ type: 'percentage', value: 0.001 }, /0.01 to 99.99/],
    [500, /no known type/],
  ])('refuses the fee %j', (fee: any, message) => {
    expect(() => toDynamicQris(code, { amount: 9_999_000, fee })).toThrow(message);
  });

  it('refuses another country’s code', () => {
    const thai = shopCode({ 53: '764', 58: 'TH' });
    expect(faultOf(() => toDynamicQris(thai, { amount: 1 })).code).toBe('not_qris');
  });

  it('round-trips any amount and fee, and keeps every other field', () => {
    const fees = fc.oneof(
      fc.constant(null),
      fc.integer({ min: 1, max: 1e6 }).map((n) => ({ type: 'fixed', value: String(n) })),
      fc.integer({ min: 1, max: 9999 }).map((n) => ({ type: 'percentage', value: `${n / 100}` })),
    );
    const names = fc.string({ unit: 'grapheme', minLength: 1, maxLength: 9 });
    const orders = fc.shuffledSubarray(SHOP.slice(1), { minLength: SHOP.length - 1 });
    const amounts = fc.integer({ min: 1, max: 5_000_000 });
    fc.assert(
      fc.property(orders, names, amounts, fees, (order, name, amount, fee: any) => {
        const fields = [SHOP[0], ...order, ['64', name]];
        const converted = toDynamicQris(seal(fields), { amount, fee });
        expect(converted.slice(-4)).toBe(crc(converted.slice(0, -4)));
        expect(parseQris(converted)).toMatchObject({
          dynamic: true,
          amount: String(amount),
          fee,
          fields: { ...Object.fromEntries(fields), '01': '12' },
        });
        expect(toDynamicQris(converted, { amount, fee })).toBe(converted);
      }),
      runs,
    );
  });
});
