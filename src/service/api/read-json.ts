import { parseJson, pathName, wrongRequest, type JsonPath } from '../../common/json.js';

/** Above what the largest right request has, with a full cart and 16 KB of metadata. */
const MAX_VALUES = 20_000;
const MAX_NUMBER_LENGTH = 400;
/** As many digits as any language prints of a double. */
const DOUBLE_DIGITS = 17;

function significantDigits(number: string): string {
  const digits = number.replace(/e.*|\D/gi, '');
  return digits.replace(/^0+/, '').replace(/(?<!0)0+$/, '');
}

/** Whether the number comes out as it went in. A double printed in full, as old PHP does, does. */
function survives(written: string): boolean {
  if (written.length > MAX_NUMBER_LENGTH) return false;
  if (written.length < 16 && !/e/i.test(written)) return true;
  const value = Number(written);
  // It is no JSON, as the parser will say.
  if (Number.isNaN(value)) return true;
  const digits = significantDigits(written);
  if (digits === significantDigits(String(value))) return true;
  const printedInFull = /[.e]/i.test(written) && digits.length <= DOUBLE_DIGITS;
  return printedInFull && digits === significantDigits(value.toPrecision(digits.length));
}

/** A long integer, such as a 64-bit order id, becomes a string. */
function keepExact(written: string, path: JsonPath): string | undefined {
  if (survives(written)) return undefined;
  // Metadata must come back with the types that it went in with.
  if (path[0] !== 'metadata' && /^\d+$/.test(written)) return `"${written}"`;
  const problem = 'is a number that would be rounded. Send it as a string';
  throw wrongRequest({ name: pathName(path) || 'the body', problem });
}

/** Whatever the content type says, since curl and PHP call JSON a form unless told. */
export function readJson(body: Buffer): unknown {
  if (body.toString().trim() === '') return {};
  return parseJson(body, { values: MAX_VALUES, onNumber: keepExact });
}
