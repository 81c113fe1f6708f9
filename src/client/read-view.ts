import type { BackendAttempt, BackendView } from '../protocol/backend-view.js';
import { methodTraits } from '../protocol/methods.js';
import { GROUPED_BY_DOTS, currencyDecimals } from '../protocol/money.js';
import { SESSION_STATUSES } from '../protocol/statuses.js';
import type { AttemptView, SessionView } from '../protocol/view.js';

// A view from a shop's own backend or page: checked, and completed with its defaults.

const ATTEMPT_STATUSES = ['creating', 'pending', 'failed', ...SESSION_STATUSES.slice(1)];
/** By an action's type, the field without which it cannot be shown. */
const NEEDED: Record<string, string> = {
  qr: 'payload',
  code: 'number',
  redirect: 'url',
  form: 'url',
};
/** With no zone, each phone would read it in its own. */
const MOMENT = /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:?\d\d)$/;

/** Our server's views are whole, and a newer one's may hold what this script does not know. */
export const isFromOurServer = ({ id, version, methods }: SessionView): boolean =>
  /^ps_/.test(id) && version >= 0 && Array.isArray(methods);

function demand(holds: unknown, field: string, wanted: string): void {
  if (!holds) throw new Error(`The view's ${field} must be ${wanted}.`);
}

const demandText = (value: unknown, field: string): void =>
  demand(value && typeof value === 'string', field, 'a string');

function oneOf<Word>(words: readonly string[], value: unknown, field: string): Word {
  const word = `${value}`.trim().toLowerCase();
  demand(words.includes(word), field, `one of ${words.join(', ')}`);
  return word as Word;
}

function moment(value: string | undefined, field: string): string {
  demand(
    !value || (MOMENT.test(value) && Date.parse(value)),
    field,
    'a time with its zone, as in 2030-01-31T17:00:00+07:00',
  );
  return value ?? '';
}

function readAttempt(
  given: BackendAttempt,
  view: Pick<SessionView, 'status' | 'expiresAt'>,
): AttemptView {
  const { method, action, status = view.status === 'open' ? 'pending' : view.status } = given;
  demandText(method, 'attempt.method');
  let id = method;
  if (action) {
    demandText(action.type, 'attempt.action.type');
    const name = NEEDED[action.type];
    // So that another code is another attempt.
    if (name) demandText((id = action[name as never]), `attempt.action.${name}`);
  }
  return {
    id,
    ...given,
    status: oneOf(ATTEMPT_STATUSES, status, 'attempt.status'),
    expiresAt: moment(given.expiresAt, 'attempt.expiresAt') || view.expiresAt,
  };
}

/** Throws an error that names the first field that is wrong. Its `version` is 0 unless it has one. */
export function readView(value: unknown): SessionView {
  // Many languages write a field that has no value as null.
  const given = JSON.parse(
    JSON.stringify(value),
    (_, each: unknown) => each ?? undefined,
  ) as BackendView;
  const { methods = [], version = 0 } = given;
  const status = oneOf<SessionView['status']>(SESSION_STATUSES, given.status, 'status');
  const currency = `${given.currency}`.trim().toUpperCase();
  demand(/^[A-Z]{3}$/.test(currency), 'currency', 'a code such as IDR');
  const amount = `${given.amount}`.trim();
  const isAmbiguous = GROUPED_BY_DOTS.test(amount) && currencyDecimals(currency) < 3;
  demand(
    /^\d+(\.\d+)?$/.test(amount) && !isAmbiguous,
    'amount',
    'a decimal with no grouping, as in "150000"',
  );
  demand(version >= 0, 'version', 'a number');
  demand(Array.isArray(methods), 'methods', 'a list');
  methods.forEach((method, at) => demandText(method?.id, `methods[${at}].id`));

  const expiresAt = moment(given.expiresAt, 'expiresAt');
  const attempt = given.attempt && readAttempt(given.attempt, { status, expiresAt });
  return {
    id: '',
    ...given,
    ...{ version: Number(version), status, amount, currency, attempt },
    orderId: `${given.orderId ?? ''}`,
    serverTime: moment(given.serverTime, 'serverTime'),
    // With no other method to turn to, the session ends with its code.
    expiresAt: expiresAt || (methods.length === 0 && attempt?.expiresAt) || '',
    methods: methods.map((method) => ({ kind: methodTraits(method.id).kind, ...method })),
  };
}
