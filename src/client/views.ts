import type { IdleView, SessionView } from '../protocol/view.js';

/** The digits of a session's id, with which its token and its link's begin. */
const SESSION_ID = /^p[sl]_([0-9a-f]{24})/;

/** What the session's routes answer. */
export type Heard = SessionView | IdleView;

export const isIdle = (value: unknown): value is IdleView =>
  !!(value as IdleView | undefined)?.idle;

/** Whether it is meant as a view, rightly written or not, and is not some proxy's answer. */
export const isView = (value: unknown): value is SessionView => {
  const { methods, amount, currency, attempt, status } = Object(value) as SessionView;
  return !!(methods || amount || currency || attempt) || status === 'open' || status === 'paid';
};

/**
 * Whether this is a view of the token's own session or its replacement, and not another's from some
 * cache. A token that names no session, as for a route of the site's own, takes any.
 */
export function isOwnView(value: unknown, token: string): value is SessionView {
  const id = SESSION_ID.exec(token.trim())?.[1];
  return isView(value) && (!id || (value.replaced ?? value).id === `ps_${id}`);
}

/** Whether nothing is left to wait for. Money may still come after an expiry or a cancel. */
export const isSettled = ({ status, strayPayments }: SessionView): boolean =>
  status === 'saved' || (status === 'refunded' && !strayPayments?.length);
