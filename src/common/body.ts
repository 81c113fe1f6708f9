import { PayError } from '../protocol/errors.js';

export const MAX_BODY_BYTES: number = 1024 * 1024;

export function bodyTooLarge(): PayError {
  return new PayError('body_too_large', 'The request body is over the limit of 1 MB.', 413);
}

/** How each kind of host is kept from reading a body before the routes do. */
const FIXES = {
  express:
    "Mount the payment routes before express.json(), or put express.raw({ type: '*/*' }) in " +
    'front of them. In NestJS, create the app with { rawBody: true }.',
  node:
    'In Fastify, mount the routes in a scope of their own, with removeAllContentTypeParsers() ' +
    "and addContentTypeParser('*', (request, body, done) => done(null)). In Koa, mount them " +
    'before the body parser. Elsewhere, keep the bytes as rawBody on the request.',
  fetch:
    'Hand the request over before any middleware reads it, or have that middleware read ' +
    'request.clone(). In Hono, mount the routes before validators and c.req.json().',
};

export function bodyAlreadyRead(host: keyof typeof FIXES): PayError {
  const cause =
    "The raw body of this request was already read, most likely by the framework's parser.";
  return new PayError('body_already_read', `${cause} ${FIXES[host]}`, 500);
}

/** Reads a body, counting while it streams, since `Content-Length` may be absent or untrue. */
export async function readBody(request: Request): Promise<Buffer> {
  if (request.bodyUsed) throw bodyAlreadyRead('fetch');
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
