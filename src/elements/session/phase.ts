import type { PayState } from '../../client/types.js';
import { isProcessing, type Action } from '../../protocol/actions.js';
import type {
  AttemptStatus,
  MethodKind,
  MethodView,
  SessionStatus,
  SessionView,
} from '../../protocol/view.js';
import type { Trouble } from './events.js';
import { lookUp } from './look-up.js';

/**
 * A phase in which nothing is left for the buyer to do. In `unconfirmed`, the provider has told of
 * money that the server has not counted yet.
 */
export type Ending = Exclude<SessionStatus, 'open'> | 'unconfirmed' | 'invalid' | 'unknown';

/**
 * In `stray`, money came that paid nothing, and the buyer has not chosen to pay again. In
 * `exhausted`, the session takes no more attempts. In `unreachable`, it has not loaded and cannot.
 */
type Halt = 'stray' | 'exhausted' | 'unreachable';

/** Where the buyer stands. `lapsed` is an attempt that ran out in a session that has not. */
export type Phase =
  'loading' | 'choose' | 'starting' | 'action' | 'checking' | 'lapsed' | 'failed' | Halt | Ending;

const ENDINGS: Record<Ending, 'success' | 'other'> = {
  paid: 'success',
  authorized: 'success',
  saved: 'success',
  expired: 'other',
  canceled: 'other',
  refunded: 'other',
  reversed: 'other',
  unconfirmed: 'other',
  invalid: 'other',
  unknown: 'other',
};

export const isEnding = (phase: string): phase is Ending => !!lookUp(ENDINGS, phase, undefined);

export const isSuccess = (phase: string): boolean => lookUp(ENDINGS, phase, 'other') === 'success';

/** In a session that is still open. An attempt that succeeded is about to close it. */
const ATTEMPT_PHASES: Record<AttemptStatus, Phase> = {
  creating: 'starting',
  pending: 'action',
  authorized: 'checking',
  paid: 'checking',
  saved: 'checking',
  expired: 'lapsed',
  failed: 'failed',
  canceled: 'failed',
  refunded: 'failed',
  reversed: 'failed',
};

export const hasLiveAttempt = (view?: SessionView): boolean =>
  view?.attempt?.status === 'pending' || view?.attempt?.status === 'creating';

/** Why a start was refused. While the server looks up an unknown outcome, nothing has failed. */
export const refusal = ({ error, connection }: PayState): string | undefined =>
  connection === 'offline' || error?.code === 'outcome_unknown' ? undefined : error?.code;

/** The phase by the server's word alone, before the countdown and the widgets have their say. */
function serverPhase(state: PayState): Phase {
  const { view, starting, error } = state;
  if (error?.code === 'invalid_token') return 'invalid';
  if (!view) return state.connection === 'offline' ? 'unreachable' : 'loading';
  if (view.checking && !isSuccess(view.status)) return 'unconfirmed';
  if (view.status !== 'open') return isEnding(view.status) ? view.status : 'unknown';

  const { attempt } = view;
  // A widget stays on screen while what it collected is being sent.
  if (attempt?.action?.type === 'sdk' && attempt.method === starting) return 'action';
  if (starting) return 'starting';
  const refused = !hasLiveAttempt(view) && refusal(state);
  if (refused) return refused === 'too_many_attempts' ? 'exhausted' : 'failed';
  if (!attempt) return 'choose';
  const phase = lookUp(ATTEMPT_PHASES, attempt.status, 'checking');
  const isUnsure = (phase === 'starting' && error) || (phase === 'action' && !attempt.action);
  return isUnsure ? 'checking' : phase;
}

/** A server that lists no stray payments still says when the last attempt brought one. */
export const hasStrayMoney = ({ strayPayments, attempt }: SessionView): boolean =>
  strayPayments ? strayPayments.length > 0 : attempt?.failure === 'amount_mismatch';

export interface PhaseFacts {
  state: PayState;
  /** The server's clock. */
  now: number;
  /** Why the browser cannot show the live attempt. */
  trouble?: Trouble;
  /** The deadline after which the provider has been asked once more. */
  lookedAfter?: number;
  /** How far the buyer has come in choosing to pay in spite of the stray money. */
  repay?: 'asked' | 'agreed';
}

interface TimedPhase {
  phase: Phase;
  /** When time will end the phase, by the server's clock. */
  deadline?: number;
}

function timedPhase({ state, now, trouble, lookedAfter }: PhaseFacts): TimedPhase {
  const { view } = state;
  const phase = serverPhase(state);
  if (!view || isEnding(phase) || phase === 'starting') return { phase };

  const sessionEnd = Date.parse(view.expiresAt);
  const attemptEnd = phase === 'action' ? Date.parse(view.attempt!.expiresAt) : NaN;
  // A backend of the shop's own may give the session no end.
  const isOver = now >= sessionEnd;
  const deadline = attemptEnd && !isOver && !(attemptEnd >= sessionEnd) ? attemptEnd : sessionEnd;
  if (now >= deadline) {
    // The buyer may have paid in the last second.
    if (lookedAfter !== deadline) return { phase: 'checking', deadline };
    return { phase: isOver ? 'expired' : 'lapsed', deadline };
  }
  return { phase: trouble && phase === 'action' ? 'failed' : phase, deadline };
}

/** Stray money comes before every phase that would ask for more. */
export function choosePhase(facts: PhaseFacts): TimedPhase {
  const { phase, deadline } = timedPhase(facts);
  const { view } = facts.state;
  const asksForMoney =
    view && !isEnding(phase) && phase !== 'checking' && !isProcessing(view.attempt?.action);
  if (!asksForMoney || !hasStrayMoney(view)) return { phase, deadline };
  if (facts.repay !== 'agreed') return { phase: 'stray', deadline };
  // The buyer has just been told of that failure, and has answered it.
  const isAnswered = view.attempt?.failure === 'amount_mismatch' && !refusal(facts.state);
  return { phase: phase === 'failed' && isAnswered ? 'choose' : phase, deadline };
}

/** Whether the method may start unasked: it takes no money at once and has nothing to ask first. */
export const startsUnasked = (method: MethodView, view: SessionView): boolean =>
  method.kind !== 'saved' &&
  method.needs !== 'phone' &&
  !method.links &&
  !(method.savable && saveMode(view));

export const saveMode = ({ type, save }: SessionView): 'forced' | 'optional' | undefined =>
  type === 'save' ? 'forced' : save === 'disabled' ? undefined : save;

/** Which element shows a method: `<pay-qris>`, `<pay-va>` or `<pay-redirect>`. */
export type Display = 'qr' | 'code' | 'other';

const DISPLAYS: Record<MethodKind | Action['type'], Display> = {
  qr: 'qr',
  code: 'code',
  va: 'code',
  retail: 'code',
  saved: 'other',
  ewallet: 'other',
  card: 'other',
  hosted: 'other',
  redirect: 'other',
  form: 'other',
  wait: 'other',
  sdk: 'other',
};

export const displayOf = (kindOrActionType?: MethodKind | Action['type']): Display =>
  lookUp(DISPLAYS, kindOrActionType, 'other');
