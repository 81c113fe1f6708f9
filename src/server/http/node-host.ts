import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream';
import { bodyAlreadyRead, bodyTooLarge, MAX_BODY_BYTES } from '../../common/body.js';
import { checkDepth } from '../../common/json.js';
import { PayError } from '../../protocol/errors.js';
import type { Attachable } from '../runtime/streams.js';
import { parseBrowserJson, type Incoming, type Reply } from './exchange.js';

export type NodeHandler = (
  request: IncomingMessage,
  response: ServerResponse,
  next?: () => void,
) => Promise<void>;

/** Where Nuxt's h3 keeps the promise of a body that it has read. */
const H3_BODY = Symbol.for('h3RawBody');

/** What frameworks leave on a request. */
type HostRequest = IncomingMessage & {
  body?: unknown;
  rawBody?: unknown;
  originalUrl?: string;
  [H3_BODY]?: unknown;
};

function readStream(request: IncomingMessage): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const cutOff = (): void => reject(new PayError('invalid_request', 'The request was cut off.'));
    if (request.destroyed) return cutOff();
    if (Number(request.headers['content-length']) > MAX_BODY_BYTES) return reject(bodyTooLarge());
    const chunks: Buffer[] = [];
    let size = 0;
    request.on('data', (chunk: Buffer) => {
      size += chunk.length;
      if (size <= MAX_BODY_BYTES) chunks.push(chunk);
      else if (size - chunk.length <= MAX_BODY_BYTES) reject(bodyTooLarge());
    });
    request.on('end', () => resolve(Buffer.concat(chunks)));
    request.on('close', () => request.readableEnded || cutOff());
  });
}

class NodeIncoming implements Incoming {
  readonly method: string;
  readonly target: string;

  constructor(private readonly request: HostRequest) {
    this.method = request.method ?? 'GET';
    this.target = request.url ?? '/';
  }

  get headers(): Incoming['headers'] {
    const { headers } = this.request;
    return { get: (name) => headers[name.toLowerCase()]?.toString() ?? null };
  }

  get remoteAddress(): string | undefined {
    return this.request.socket.remoteAddress;
  }

  async rawBody(): Promise<Buffer> {
    if (!this.request.readableEnded) return readStream(this.request);
    const kept = await this.keptBytes();
    if (!kept) throw bodyAlreadyRead(this.request.body === undefined ? 'node' : 'express');
    if (kept.length > MAX_BODY_BYTES) throw bodyTooLarge();
    return kept;
  }

  async json(): Promise<unknown> {
    const { readableEnded, body } = this.request;
    if (!readableEnded || body === undefined || (await this.keptBytes())) {
      return parseBrowserJson(await this.rawBody());
    }
    // No signature covers a browser's request, so middleware may well have parsed it.
    checkDepth(body);
    return body;
  }

  private async keptBytes(): Promise<Buffer | undefined> {
    const { rawBody, body, [H3_BODY]: h3Body } = this.request;
    const kept = [rawBody, await h3Body, body].find(
      (each) => each instanceof Uint8Array || typeof each === 'string',
    );
    return kept === undefined ? undefined : Buffer.from(kept);
  }
}

/** In a function of its own, so that a long-lived stream holds on to nothing else. */
function pipe(stream: Attachable, response: ServerResponse): void {
  if (response.destroyed) return stream.close();
  response.on('close', () => stream.close());
  response.on('drain', () => stream.drained());
  stream.attach(response);
}

/** Lets the sender read a refusal, which a reset would wipe out, but takes no endless upload. */
function cutOffSoon(request: IncomingMessage): void {
  request.resume();
  setTimeout(() => request.complete || request.destroy(), 2000).unref();
}

function send(reply: Reply, response: ServerResponse): void {
  const { status, headers, stream, download } = reply;
  const body = reply.bytes ?? reply.body;
  if (response.headersSent) return stream?.close();
  if (body !== undefined) headers['content-length'] = String(Buffer.byteLength(body));
  response.writeHead(status, headers);
  if (stream) pipe(stream, response);
  else if (download && response.req.method !== 'HEAD')
    pipeline(download, response, () => undefined);
  else response.end(body);
}

/** Serves the routes without making a `Request` and a `Response`, which cost time and memory. */
export function nodeHandler(routes: {
  owns(target: string): boolean;
  handle(incoming: Incoming): Promise<Reply>;
}): NodeHandler {
  return async (request: HostRequest, response, next) => {
    // Mounted at the root of an app, it answers only for the path of `publicUrl`.
    const atRoot = (request.originalUrl ?? request.url) === request.url;
    if (next && atRoot && !routes.owns(request.url ?? '')) return next();
    const reply = await routes.handle(new NodeIncoming(request));
    if (reply.status >= 400 && !request.complete) cutOffSoon(request);
    send(reply, response);
  };
}
