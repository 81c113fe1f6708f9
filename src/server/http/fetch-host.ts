import { Readable } from 'node:stream';
import { readBody } from '../../common/body.js';
import type { Attachable } from '../runtime/streams.js';
import { parseBrowserJson, type Incoming, type Reply } from './exchange.js';

export interface RequestInfo {
  /** The address of the socket's other end, for a provider's IP allow-list. */
  remoteAddress?: string;
}

const QUEUED_FRAMES = 8;
const encoder = new TextEncoder();

export function fromRequest(request: Request, info?: RequestInfo): Incoming {
  const { pathname, search } = new URL(request.url);
  const rawBody = (): Promise<Buffer> => readBody(request);
  return {
    method: request.method,
    target: pathname + search,
    headers: request.headers,
    remoteAddress: info?.remoteAddress,
    // Next.js takes any body for a decoded one, and compresses it itself.
    dropsEncoding: !!process.env.NEXT_RUNTIME,
    rawBody,
    json: async () => parseBrowserJson(await rawBody()),
  };
}

function readableFrom(stream: Attachable, request: Request): ReadableStream<Uint8Array> {
  let open = true;
  const stop = (): boolean => {
    stream.close();
    const wasOpen = open;
    open = false;
    return wasOpen;
  };
  return new ReadableStream<Uint8Array>(
    {
      start(controller): void {
        const end = (): unknown => stop() && controller.close();
        stream.attach({
          hidesSocket: true,
          get writableNeedDrain(): boolean {
            return (controller.desiredSize ?? 0) <= 0;
          },
          write: (text) => controller.enqueue(encoder.encode(text)),
          end,
          destroy: end,
        });
        if (request.signal.aborted) end();
        else request.signal.addEventListener('abort', end, { once: true });
      },
      pull: () => stream.drained(),
      // Naming the request keeps it alive: once it is collected, its signal no longer fires.
      cancel: () => void (stop() && request),
    },
    { highWaterMark: QUEUED_FRAMES },
  );
}

export function toResponse(reply: Reply, request: Request): Response {
  const { status, headers, bytes, stream, download } = reply;
  if (download)
    return new Response(Readable.toWeb(download) as ReadableStream, { status, headers });
  if (stream) return new Response(readableFrom(stream, request), { status, headers });
  const body = bytes ? new Uint8Array(bytes) : reply.body;
  // Workers would compress a compressed body again.
  const init = { status, headers, encodeBody: 'manual' };
  return new Response(request.method === 'HEAD' ? null : body, init);
}
