import type { Readable } from 'node:stream';
import { parseJson } from '../../common/json.js';
import type { Delivery } from '../../contract/provider.js';
import type { Attachable } from '../runtime/streams.js';

/** A request, as every route sees it, from any host. */
export interface Incoming {
  method: string;
  /** The path and the query. */
  target: string;
  headers: { get(name: string): string | null };
  remoteAddress?: string;
  /** The host takes `Content-Encoding` off a reply, so it must not be compressed here. */
  dropsEncoding?: boolean;
  /** The bytes as they were sent. */
  rawBody(): Promise<Buffer>;
  json(): Promise<unknown>;
}

export interface Reply {
  status: number;
  headers: Record<string, string>;
  body?: string;
  /** A body that is not text. */
  bytes?: Buffer;
  /** A body of any length. If it fails, the host cuts the response off, so that it is not taken for whole. */
  download?: Readable;
  /** The host attaches it to the response, and closes it when the reader goes. */
  stream?: Attachable;
  /** For the service's log line about the request. */
  logged?: Record<string, unknown>;
}

export const queryOf = ({ target }: Incoming): URLSearchParams =>
  new URLSearchParams(/\?.*/.exec(target)?.[0]);

export function acceptedEncodings({ headers, dropsEncoding }: Incoming): string[] {
  return (dropsEncoding ? '' : (headers.get('accept-encoding') ?? ''))
    .toLowerCase()
    .split(',')
    .filter((entry) => !/;\s*q=0(\.0*)?\s*$/.test(entry))
    .map((entry) => entry.split(';')[0]!.trim());
}

export async function deliveryOf(incoming: Incoming, url: string): Promise<Delivery> {
  const { method, headers, remoteAddress } = incoming;
  const body = method === 'GET' ? Buffer.alloc(0) : await incoming.rawBody();
  return { method, url, headers, remoteAddress, body };
}

/** A browser's request, which needs few values. */
export const parseBrowserJson = (body: Buffer): unknown => parseJson(body, { values: 10_000 });

export function jsonReply(value: unknown, status: number = 200): Reply {
  const headers = {
    'content-type': 'application/json; charset=utf-8',
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
  };
  return { status, headers, body: JSON.stringify(value) };
}

export function streamReply(stream: Attachable): Reply {
  const headers = {
    'content-type': 'text/event-stream; charset=utf-8',
    // These two keep compression middleware and nginx from holding events back.
    'cache-control': 'no-store, no-transform',
    'x-accel-buffering': 'no',
  };
  return { status: 200, headers, stream };
}

export function csvReply(download: Readable): Reply {
  const headers = {
    'content-type': 'text/csv; charset=utf-8',
    'content-disposition': 'attachment; filename="payments.csv"',
    'cache-control': 'no-store',
    'x-content-type-options': 'nosniff',
  };
  return { status: 200, headers, download };
}
