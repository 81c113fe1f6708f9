import { PayError } from '../../protocol/errors.js';
import { parseJson } from '../../common/body.js';

/** The largest request that can be right, with 200 items and 16 KB of metadata, has 20,000. */
const MAX_TOKENS = 25_000;
const MAX_DEPTH = 64;
const MAX_NUMBER_LENGTH = 400;
/** As many digits as any language prints of a double. */
const DOUBLE_DIGITS = 17;
const TOKEN_START = /["{}[\],\d-]/g;
const NUMBER_END = /[^\d.eE+-]|$/g;

type Path = (string | number)[];

function refuse(path: Path, problem: string): never {
  const name = path.map((part) => String(part).slice(0, 60)).join('.') || 'the body';
  throw new PayError('invalid_request', `The request is wrong: ${name}: ${problem}.`);
}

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

function indexOf(pattern: RegExp, text: string, from: number): number {
  pattern.lastIndex = from;
  return pattern.exec(text)?.index ?? text.length;
}

/** Just past the closing quote of the string that starts at `start`. */
function stringEnd(text: string, start: number): number {
  let at = start + 1;
  while (at < text.length && text[at] !== '"') at += text[at] === '\\' ? 2 : 1;
  return at + 1;
}

/**
 * Goes through JSON before the parser does, which would build every value and round long numbers.
 * A long integer, such as a 64-bit order id, comes back as a string.
 */
function screen(text: string): string {
  const path: Path = [];
  let tokens = 0;
  let wantsKey = false;
  let screened = '';
  let copied = 0;
  for (let at = indexOf(TOKEN_START, text, 0); at < text.length;) {
    const first = text[at]!;
    let end = at + 1;
    const last = path.length - 1;
    if (first === '"') {
      end = stringEnd(text, at);
      if (wantsKey) path[last] = text.slice(at + 1, end - 1);
    } else if (first === '{' || first === '[') path.push(first === '{' ? '' : 0);
    else if (first === '}' || first === ']') path.pop();
    else if (first === ',') {
      if (typeof path[last] === 'number') path[last] += 1;
    } else {
      end = indexOf(NUMBER_END, text, at);
      const written = text.slice(at, end);
      if (!survives(written)) {
        // Metadata must come back with the types that it went in with.
        if (path[0] === 'metadata' || !/^\d+$/.test(written)) {
          refuse(path, 'is a number that would be rounded. Send it as a string');
        }
        screened += `${text.slice(copied, at)}"${written}"`;
        copied = end;
      }
    }
    if (++tokens > MAX_TOKENS) refuse(path.slice(0, 1), 'has too many values');
    if (path.length > MAX_DEPTH) throw new PayError('json_too_deep', 'The JSON nests too deep.');
    wantsKey = first === '{' || (first === ',' && typeof path.at(-1) === 'string');
    at = indexOf(TOKEN_START, text, end);
  }
  return screened + text.slice(copied);
}

/** Whatever the content type says, since curl and PHP call JSON a form unless told. */
export function readJson(body: Buffer): unknown {
  const text = body.toString();
  // `[]` is PHP's empty object.
  if (/^(\[\s*\])?$/.test(text.trim())) return {};
  const screened = screen(text);
  return parseJson(screened.length === text.length ? body : Buffer.from(screened));
}
