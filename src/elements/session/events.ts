import type { PayState } from '../../client/types.js';
import type { Action } from '../../protocol/actions.js';
import type { KnownErrorCode, Open } from '../../protocol/errors.js';
import type { MethodId } from '../../protocol/methods.js';
import type { KnownFailure, SessionStatus, SessionView } from '../../protocol/view.js';
import { isSuccess } from './phase.js';

/** A problem that only the browser sees, such as a blocked script or an unsafe address. */
export type Trouble = 'blocked' | 'unsupported';

/** A refused call, a failed attempt, or something that went wrong in the page. */
export type PayErrorCode = Open<
  KnownErrorCode | KnownFailure | Trouble | 'failed' | 'tokenize_failed' | 'invalid_view'
>;

/** The elements' events. All bubble and are composed, and each fires once however many elements share a session. */
export interface PayEventMap {
  /** The session is on screen. */
  'pay-ready': CustomEvent<{ view: SessionView }>;
  /** The buyer picked a method. One that starts by itself fires nothing. */
  'pay-select': CustomEvent<{ view: SessionView; method: MethodId }>;
  /** A new version of the session arrived. */
  'pay-change': CustomEvent<{ view: SessionView }>;
  /** An attempt is ready for the buyer: a QR code, a number, a link or a widget. */
  'pay-action': CustomEvent<{ view: SessionView; action: Action }>;
  /** The session is paid, authorized or saved. Ship goods on the server's event, not on this. */
  'pay-success': CustomEvent<{ view: SessionView }>;
  /** The session ran out of time. Late money can still bring `pay-success`. */
  'pay-expire': CustomEvent<{ view: SessionView }>;
  /** A call, an attempt or a provider's widget failed. */
  'pay-error': CustomEvent<{ code: PayErrorCode; message: string }>;
  /** The buyer is about to leave for `url`. Cancel it to navigate yourself. */
  'pay-navigate': CustomEvent<{ url: string; method: 'GET' | 'POST' }>;
  /** A `<pay-dialog>` closed. Nothing is canceled. `unknown`: the session never loaded. */
  'pay-close': CustomEvent<{ status: SessionStatus | 'unknown'; view?: SessionView }>;
}

declare global {
  // eslint-disable-next-line @typescript-eslint/no-empty-object-type -- It merges the two maps.
  interface GlobalEventHandlersEventMap extends PayEventMap {}
}

export type Emit = <Name extends keyof PayEventMap>(
  name: Name,
  detail: PayEventMap[Name]['detail'],
) => boolean;

/** Gives a function that turns each state into the events that have not fired yet. */
export function eventAnnouncer(emit: Emit): (state: PayState, expired: boolean) => void {
  const last: Record<string, unknown> = {};
  const isNew = (topic: string, value: unknown): unknown =>
    last[topic] !== (last[topic] = value) && value;

  return ({ view, error, starting, flaw }, expired) => {
    if (isNew('flaw', flaw)) emit('pay-error', { code: 'invalid_view', message: flaw! });
    if (view) {
      const { id, action, status, failure = 'failed' } = view.attempt ?? {};
      if (isNew('version', `${view.version}`)) emit('pay-change', { view });
      if (action && isNew('action', id + action.type)) emit('pay-action', { view, action });
      // When no provider takes our own start, the refusal is the one error to tell.
      const refused = failure === 'unavailable' && (starting || error);
      if (isNew('failure', view.status === 'open' && status === 'failed' && id) && !refused) {
        emit('pay-error', { code: failure, message: `The attempt failed: ${failure}.` });
      }
      // Capturing held funds is not a second success.
      if (isNew('success', isSuccess(view.status))) emit('pay-success', { view });
      if ((expired || view.status === 'expired') && isNew('expiry', true))
        emit('pay-expire', { view });
    }
    if (isNew('error', error) && error!.code !== 'outcome_unknown') emit('pay-error', error!);
  };
}
