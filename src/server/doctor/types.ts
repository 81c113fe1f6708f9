import type { Action } from '../../protocol/actions.js';

/** A payment that a set-up check has opened for someone to pay. */
export interface SetupPayment {
  provider: string;
  method: string;
  /** Finds it in the provider's dashboard. */
  reference: string;
  amount: string;
  currency: string;
  /** What the provider asks on top of the amount. */
  buyerFee?: string;
  action: Action;
}

/** A call to a provider or a webhook from one, less keys and personal details. */
export interface SetupExchange {
  provider: string;
  /** ISO 8601. */
  at: string;
  request?: { method: string; url: string; headers: Record<string, string>; body?: unknown };
  /** Absent when no answer came. */
  reply?: { status: number; headers: Record<string, string>; body?: unknown };
  webhook?: unknown;
}

export interface SetupOptions {
  /** Lets it use production keys. Without it, a provider that has them fails the check. */
  live?: boolean;
  /** Try only this provider. */
  provider?: string;
  /** Try only these methods. */
  methods?: string[];
  /** By default, each provider is tried in one of its own. */
  currency?: string;
  /** In major units. By default, the smallest that each method takes. */
  amount?: number | string;
  /** Instead of trying every method: open this one, and follow its payment and its webhook. */
  pay?: {
    method: string;
    /** Show it to whoever is to pay. */
    show(payment: SetupPayment): unknown;
    /** How long the payment may take. 600 by default. */
    waitSeconds?: number;
  };
  onExchange?(exchange: SetupExchange): void;
  /** Ends the check early. What it has opened is still canceled. */
  signal?: AbortSignal;
}

export interface SetupCheck {
  /** Such as `store`, `publicUrl`, `clock` or `midtrans qris`. */
  name: string;
  ok: boolean;
  /** It was not tried, so it proves nothing and fails nothing. */
  skipped?: boolean;
  /** For people. A failure's names the fix. */
  message: string;
}

export interface SetupReport {
  ok: boolean;
  checks: SetupCheck[];
}
