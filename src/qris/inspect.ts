import { crc16 } from './crc.js';
import { QrisError, type QrisErrorCode } from './error.js';
import { nameField, readFields, type Fields } from './fields.js';

export interface Inspection {
  payload: string;
  fields: Fields;
  errors: QrisError[];
}

// Far above any QR symbol's capacity, so that a huge text costs nothing.
const MAX_LENGTH = 10_000;

/** Drops what copying adds: line breaks, and white space or invisible marks at the ends. */
function clean(text: unknown): string {
  if (typeof text !== 'string' || text.length > MAX_LENGTH) return '';
  const visible = /[^\s\u200b-\u200f](?:[^]*[^\s\u200b-\u200f])?/.exec(text)?.[0] ?? '';
  return visible.replace(/[\r\n]/g, '');
}

/** Holds a code to what every real one has, and no more: real ones break the length limits. */
export function inspect(text: string): Inspection {
  const payload = clean(text);
  const errors: QrisError[] = [];
  const fault = (code: QrisErrorCode, tag: string | undefined, message: string): number =>
    errors.push(new QrisError(code, message, tag));

  if (!payload.startsWith('0002')) {
    fault('malformed', '00', 'This is not a payment code. Give the text that starts with "0002".');
    return { payload, fields: new Map(), errors };
  }
  const fields = readFields(payload, errors);
  if (errors.some(({ code }) => code !== 'repeated_tag')) return { payload, fields, errors };

  const crc = fields.get('63');
  if (crc === undefined) {
    fault('truncated', '63', 'The code is cut short before field 63 (CRC). Copy all of it.');
  } else if (!payload.endsWith(`6304${crc}`) || crc.toUpperCase() !== crc16(payload.slice(0, -4))) {
    fault('bad_crc', '63', 'The code does not match its field 63 (CRC). Scan it again.');
  } else if (![...fields.keys()].some((tag) => tag > '01' && tag < '52')) {
    fault('malformed', undefined, 'The code names no merchant account in fields 02 to 51.');
  }
  for (const tag of ['54', '56', '57']) {
    if (/^(\d+\.?\d*|\.\d+)$/.test(fields.get(tag) ?? '0')) continue;
    fault('malformed', tag, `The code’s ${nameField(tag)} is not a plain number.`);
  }
  return { payload, fields, errors };
}
