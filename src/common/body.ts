import { PayError } from '../protocol/errors.js';

export const MAX_BODY_BYTES: number = 1024 * 1024;
const MAX_JSON_DEPTH = 32;

export function bodyTooLarge(): PayError {
  return new PayError('body_too_large', 'The request body is over the limit of 1 MB.', 413);
}

export function bodyAlreadyRead(): PayError {
  return new PayError(
    'body_already_read',
    'The raw body of this webhook was already read, most likely by JSON middleware, so its ' +
      'signature cannot be checked. Mount the payment routes before express.json(), or put ' +
      "express.raw({ type: '*/*' }) in front of them.",
    500,
  );
}

/** Reads a body, counting while it streams, since `Content-Length` may be absent or untrue. */
export async function readBody(request: Request): Promise<Buffer> {
  if (request.bodyUsed) throw bodyAlreadyRead();
  if (Number(request.headers.get('content-length')) > MAX_BODY_BYTES) throw bodyTooLarge();
  const reader = request.body?.getReader();
  const chunks: Uint8Array[] = [];
  let size = 0;
  while (reader) {
    const { done, value } = await reader.read();
    if (done) break;
    size += value.length;
    if (size > MAX_BODY_BYTES) {
      reader.cancel().catch(() => undefined);
      throw bodyTooLarge();
    }
    chunks.push(value);
  }
  const [only] = chunks;
  return only?.length === size
    ? Buffer.from(only.buffer, only.byteOffset, size)
    : Buffer.concat(chunks, size);
}

function nestsDeeperThan(value: unknown, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return depth === 0 || Object.values(value).some((child) => nestsDeeperThan(child, depth - 1));
}

const tooDeep = (): PayError =>
  new PayError('json_too_deep', `The JSON nests deeper than ${MAX_JSON_DEPTH} levels.`);

/** Refuses nesting that recursive code further on could not survive. */
export function checkDepth(value: unknown): void {
  if (nestsDeeperThan(value, MAX_JSON_DEPTH)) throw tooDeep();
}

export function parseJson(body: Buffer): unknown {
  const text = body.toString('utf8');
  let value: unknown;
  try {
    value = JSON.parse(text.charCodeAt(0) === 0xfeff ? text.slice(1) : text);
  } catch {
    // The parser's own message quotes the body, which may hold a buyer's details.
    throw new PayError('invalid_json', 'The body is not valid JSON.');
  }
  checkDepth(value);
  return value;
}

const MAX_REQUEST_VALUES = 10_000;
const [QUOTE, BACKSLASH, COMMA] = Buffer.from('"\\,');
const [OPEN_LIST, OPEN_OBJECT, CLOSE_LIST, CLOSE_OBJECT] = Buffer.from('[{]}');

/** For a browser's request. It counts first, since building a megabyte of values takes long. */
export function parseRequestJson(body: Buffer): unknown {
  let [values, depth, inText] = [0, 0, false];
  for (let at = 0; at < body.length; at++) {
    const byte = body[at];
    if (byte === QUOTE) inText = !inText;
    else if (inText) at += Number(byte === BACKSLASH);
    else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) depth -= 1;
    else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      if (++depth > MAX_JSON_DEPTH) throw tooDeep();
    } else if (byte === COMMA && ++values > MAX_REQUEST_VALUES) {
      throw new PayError('invalid_request', `The JSON has over ${MAX_REQUEST_VALUES} values.`);
    }
  }
  return parseJson(body);
}
