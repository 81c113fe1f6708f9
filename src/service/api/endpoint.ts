import type * as z from 'zod';
import type { Server } from '../../server/inner.js';

export interface ApiContext extends Server {
  publicUrl: string;
  onCheckout(providerPreference?: string): void;
}

export interface ApiCall<Input> {
  /** The path's, decoded. */
  params: Record<string, string>;
  /** With the library's names, and not yet checked. */
  input: Input;
  idempotencyKey?: string;
}

/** One row gives both a route and its entry in the OpenAPI document. */
export interface Endpoint<Input = never> {
  name: string;
  method: 'GET' | 'POST' | 'DELETE';
  path: string;
  summary: string;
  /** The library's shape of the call: a `POST`'s body, or else the query. Other fields are refused. */
  input?: z.ZodObject;
  /** A release took any query here, as a cache-buster for one. */
  ignoresOtherFields?: boolean;
  /** The body's name among the OpenAPI document's schemas. */
  bodyName?: string;
  takesIdempotencyKey?: boolean;
  /** With `csv`, `handle` gives a stream. */
  reply: z.ZodType | 'csv';
  /** The field that is the whole reply for a caller that does not ask for JSON. */
  asFile?: { field: string; type: string; encoding?: BufferEncoding };
  /** Gives what `reply` picks its fields from. */
  handle(context: ApiContext, call: ApiCall<Input>): Promise<object>;
}
