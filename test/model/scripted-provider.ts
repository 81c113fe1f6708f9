import type { Notice, Outcome, PayServer, Provider } from 'pay-elements/server';
import { PUBLIC_URL } from '../support/shop.js';

export const MONEY = { amount: '150000', currency: 'IDR' };

/** A provider whose every answer the test writes, for orders of events that no simulator makes. */
export function scriptedProvider(script: Partial<Provider> = {}) {
  const calls: string[] = [];
  const pending: Outcome = { status: 'pending', action: { type: 'code', number: '123' } };
  const base: Provider = {
    id: 'scripted',
    limits: { checkIntervalMs: 10_000 },
    methods: () => [
      { id: 'va_bca', kind: 'va', refunds: 'partial' },
      { id: 'ovo', kind: 'ewallet', debits: true },
    ],
    create: async () => pending,
    status: async () => pending,
    cancel: async () => undefined,
    webhook: ({ body }) => [JSON.parse(body.toString())],
    ...script,
  };
  const provider = { ...base };
  for (const name of ['create', 'status', 'cancel', 'refund', 'refundStatus']) {
    if (!base[name]) continue;
    provider[name] = (...given) => {
      calls.push(name);
      return base[name](...given);
    };
  }
  return { provider, count: (name: string) => calls.filter((each) => each === name).length };
}

export function notify(pay: PayServer, notice: Partial<Notice>) {
  const body = JSON.stringify({ confirmed: true, ...notice });
  return pay.fetch(new Request(`${PUBLIC_URL}/webhooks/scripted`, { method: 'POST', body }));
}
