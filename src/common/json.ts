import { PayError } from '../protocol/errors.js';
import { InputError, type Mistake } from './input-error.js';

// Keeps oversized data from the code further on: `scan` for text, and `findBulk` for built values.

/** Deeper nesting could overflow the stack of recursive code. */
const MAX_DEPTH = 32;
const TOKEN_START = /["{}[\],\d-]/g;
const NUMBER_END = /[^\d.eE+-]|$/g;

export type JsonPath = (string | number)[];

export interface TextLimits {
  values: number;
  /** Sees each number as it was written, and may give other JSON to stand in its place. */
  onNumber?(written: string, path: JsonPath): string | undefined;
}

export interface ValueLimits {
  depth: number;
  values: number;
  keys: number;
  textLength: number;
}

export const pathName = (path: JsonPath): string =>
  path.map((part) => String(part).slice(0, 60)).join('.');

export const wrongRequest = (...mistakes: Mistake[]): InputError =>
  new InputError('The request is wrong', mistakes);

const tooDeep = (): PayError =>
  new PayError('json_too_deep', `The JSON nests deeper than ${MAX_DEPTH} levels.`);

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

/** Goes through JSON before the parser does, which would build every value and round long numbers. */
function scan(text: string, { values, onNumber }: TextLimits): string {
  const path: JsonPath = [];
  // A value and its key are three tokens at most, so this also bounds text that is no JSON.
  let tokensLeft = values * 4;
  let wantsKey = false;
  let [rewritten, copied] = ['', 0];
  for (let at = indexOf(TOKEN_START, text, 0); at < text.length;) {
    const first = text[at]!;
    const last = path.length - 1;
    let end = at + 1;
    if (first === '"') {
      end = stringEnd(text, at);
      if (wantsKey) path[last] = text.slice(at + 1, end - 1);
    } else if (first === '{' || first === '[') path.push(first === '{' ? '' : 0);
    else if (first === '}' || first === ']') path.pop();
    else if (first === ',') {
      values -= 1;
      if (typeof path[last] === 'number') path[last] += 1;
    } else {
      end = indexOf(NUMBER_END, text, at);
      const other = onNumber?.(text.slice(at, end), path);
      if (other) [rewritten, copied] = [rewritten + text.slice(copied, at) + other, end];
    }
    if (values < 0 || --tokensLeft < 0) {
      throw wrongRequest({ name: pathName(path.slice(0, 1)), problem: 'has too many values' });
    }
    if (path.length > MAX_DEPTH) throw tooDeep();
    wantsKey = first === '{' || (first === ',' && typeof path.at(-1) === 'string');
    at = indexOf(TOKEN_START, text, end);
  }
  return rewritten + text.slice(copied);
}

/** Names the first part of a value that is over a limit. */
export function findBulk(input: unknown, limits: Partial<ValueLimits>): Mistake | undefined {
  const { depth = Infinity, keys: mostKeys = Infinity, textLength = Infinity } = limits;
  let { values = Infinity } = limits;
  const path: string[] = [];
  const visit = (value: unknown): string | undefined => {
    if (typeof value === 'string' && value.length > textLength) {
      return `is too long, at ${value.length} characters`;
    }
    if (typeof value !== 'object' || value === null) return undefined;
    if (path.length >= depth) return 'is nested too deep';
    const keys = Array.isArray(value) ? undefined : Object.keys(value);
    values -= (keys ?? (value as unknown[])).length;
    if (values < 0 || (keys?.length ?? 0) > mostKeys) return 'has too many entries';
    for (const key of keys ?? Object.keys(value)) {
      let problem = visit(key);
      if (problem) return problem;
      path.push(key);
      problem = visit((value as Record<string, unknown>)[key]);
      if (problem) return problem;
      path.pop();
    }
    return undefined;
  };
  const problem = visit(input);
  return problem ? { name: pathName(path.slice(0, 3)), problem } : undefined;
}

export function checkDepth(value: unknown): void {
  if (findBulk(value, { depth: MAX_DEPTH })) throw tooDeep();
}

/** Without `limits`, as for a provider's batch of any length, only the depth is checked. */
export function parseJson(body: Buffer, limits?: TextLimits): unknown {
  const whole = body.toString('utf8');
  const text = whole.charCodeAt(0) === 0xfeff ? whole.slice(1) : whole;
  const scanned = limits ? scan(text, limits) : text;
  let value: unknown;
  try {
    value = JSON.parse(scanned);
  } catch {
    // The parser's own message quotes the body, which may hold a buyer's details.
    throw new PayError('invalid_json', 'The body is not valid JSON.');
  }
  if (!limits) checkDepth(value);
  return value;
}
