import { randomBytes, randomUUID } from 'node:crypto';
import type { Route, SandboxPayment, SimulatorContext } from '../core/types.js';

export const SECRET_KEY = 'xnd_development_sandbox';
export const CALLBACK_TOKEN = 'xendit-sandbox-callback-token';
export const BUSINESS_ID = '000000000000000000000001';

export type Json = Record<string, unknown>;

/** One try to pay. A session or a reusable code can have several. */
export interface Payment {
  id: string;
  requestId: string;
  reference: string;
  status: 'AUTHORIZED' | 'SUCCEEDED' | 'FAILED' | 'CANCELED' | 'EXPIRED';
  captured?: number;
  row: Row;
}

export interface Token {
  id: string;
  reference: string;
  status: 'ACTIVE' | 'CANCELED' | 'EXPIRED';
  row: Row;
}

export interface Extra {
  kind: 'request' | 'session' | 'form';
  /** The body that created it. */
  input: Json;
  /** How it ended unpaid. Money that comes later does not change that. */
  endedAs?: 'FAILED' | 'CANCELED' | 'EXPIRED';
  failureCode?: string;
  paymentIds: string[];
  tokenId?: string;
  refunds: Json[];
  /** Refunds that have ended, and whose webhook is still to be made. */
  unannounced: Json[];
  dispute?: Json;
}

export type Row = SandboxPayment<Extra>;
export type Decline = NonNullable<Row['decline']>;

/** What Xendit keeps for one merchant, besides the ledger. */
export interface Account {
  context: SimulatorContext<Extra>;
  payments: Map<string, Payment>;
  tokens: Map<string, Token>;
  customers: Map<string, Json>;
  /** The failure code of the next charge of a saved method. */
  nextChargeFailure?: string;
  /** The channels and card features that the account lacks. */
  inactive: Set<string>;
  /** A saved card's bank asks for 3-D Secure, unless the charge skips it. */
  challengesCards: boolean;
}

export const newId = (prefix: string): string => `${prefix}-${randomUUID()}`;
export const hex = (bytes: number): string => randomBytes(bytes).toString('hex');
export const iso = (time: number): string => new Date(time).toISOString();

export function newExtra(kind: Extra['kind'], input: Json): Extra {
  return { kind, input, paymentIds: [], refunds: [], unannounced: [] };
}

export function latestPayment({ payments }: Account, row: Row): Payment | undefined {
  return payments.get(row.extra.paymentIds.at(-1) ?? '');
}

class Refusal extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
  ) {
    super(message);
  }
}

export function refuse(status: number, code: string, message: string): never {
  throw new Refusal(status, code, message);
}

export function invalid(message: string): never {
  return refuse(400, 'API_VALIDATION_ERROR', message);
}

export function notFound(): never {
  return refuse(404, 'DATA_NOT_FOUND', 'Nothing has this id.');
}

export function errorBody(status: number, code: string, message: string): Response {
  return Response.json({ error_code: code, message }, { status });
}

/** Puts a route behind the secret key, and turns its refusals into Xendit's error bodies. */
export function guarded([method, path, handle]: Route): Route {
  const expected = `Basic ${btoa(`${SECRET_KEY}:`)}`;
  return [
    method,
    path,
    async (request) => {
      try {
        if (request.headers.get('authorization') !== expected) {
          refuse(401, 'INVALID_API_KEY', 'The API key is not valid.');
        }
        if (
          request.path.startsWith('/v3/') &&
          request.headers.get('api-version') !== '2024-11-11'
        ) {
          invalid('The api-version header must be 2024-11-11.');
        }
        return await handle(request);
      } catch (error) {
        if (!(error instanceof Refusal)) throw error;
        return errorBody(error.status, error.code, error.message);
      }
    },
  ];
}
