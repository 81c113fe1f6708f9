import type { AttemptStatus } from '../../protocol/view.js';

export type AttemptState =
  // Live, while the call that creates it runs, or its outcome is not known
  | 'preparing'
  | 'opening'
  | 'charging'
  // Live
  | 'widget'
  | 'payable'
  | 'held'
  // Ended well
  | 'paid'
  | 'saved'
  | 'refunded'
  | 'reversed'
  // Ended without money. They differ in what is left at the provider
  | 'doubted'
  | 'stopping'
  | 'stopped'
  | 'dropped'
  | 'refused';

export type Move =
  /** The provider says that it has the attempt. */
  | 'acknowledge'
  | 'hold'
  | 'pay'
  | 'save'
  | 'refund'
  | 'unrefund'
  | 'reverse'
  /** We take it off the screen. */
  | 'end'
  /** The provider has nothing left that could be paid. */
  | 'close'
  /** What was closed turns out to have more to cancel. */
  | 'reopen'
  /** The provider made nothing. */
  | 'refuse';

export type Ending = 'failed' | 'expired' | 'canceled';

export interface Stateful {
  /** Only `move` changes it. */
  readonly state: AttemptState;
  /** Why it ended, in the states that end without money. */
  ending?: Ending;
}

interface Row {
  /** `ending`: as its `ending` says. */
  status: AttemptStatus | 'ending';
  /** There is something at the provider to ask about. */
  atProvider: boolean;
  /** A move that is not listed is old news, and changes nothing. */
  moves: Partial<Record<Move, AttemptState>>;
}

// Money and tokens can turn up in any state, however late.
const WINS = { pay: 'paid', save: 'saved' } as const;

// prettier-ignore
const STATES: Record<AttemptState, Row> = {
  // The widget that collects a token is being set up, or on screen. The provider knows nothing yet.
  preparing: { status: 'creating',   atProvider: false, moves: { ...WINS, acknowledge: 'widget', end: 'dropped', close: 'dropped', refuse: 'refused' } },
  widget:    { status: 'pending',    atProvider: false, moves: { ...WINS, end: 'dropped', close: 'dropped' } },
  // The call makes something to pay to, so it cannot have charged anyone.
  opening:   { status: 'creating',   atProvider: true,  moves: { ...WINS, acknowledge: 'payable', end: 'stopping', close: 'stopped', refuse: 'refused' } },
  // The call is itself the charge.
  charging:  { status: 'creating',   atProvider: true,  moves: { ...WINS, acknowledge: 'payable', end: 'doubted', close: 'stopped', refuse: 'refused' } },
  payable:   { status: 'pending',    atProvider: true,  moves: { ...WINS, hold: 'held', end: 'stopping', close: 'stopped' } },
  held:      { status: 'authorized', atProvider: true,  moves: { ...WINS, end: 'stopping', close: 'stopped' } },

  paid:      { status: 'paid',       atProvider: true,  moves: { refund: 'refunded', reverse: 'reversed' } },
  saved:     { status: 'saved',      atProvider: true,  moves: { pay: 'paid' } },
  refunded:  { status: 'refunded',   atProvider: true,  moves: { pay: 'paid', unrefund: 'paid', reverse: 'reversed' } },
  reversed:  { status: 'reversed',   atProvider: true,  moves: { pay: 'paid' } },

  // It ran out while charging, and may have charged the buyer.
  doubted:   { status: 'ending',     atProvider: true,  moves: { ...WINS, acknowledge: 'stopping', close: 'stopped', refuse: 'refused' } },
  // It may still be payable, or hold money, until it is canceled there.
  stopping:  { status: 'ending',     atProvider: true,  moves: { ...WINS, close: 'stopped', refuse: 'refused' } },
  stopped:   { status: 'ending',     atProvider: true,  moves: { ...WINS, reopen: 'stopping', refuse: 'refused' } },
  dropped:   { status: 'ending',     atProvider: false, moves: { ...WINS, refuse: 'refused' } },
  refused:   { status: 'ending',     atProvider: false, moves: { ...WINS } },
};

/** Makes the move if the attempt's state has it, and says whether it did. */
export function move(attempt: Stateful, name: Move): boolean {
  const state = STATES[attempt.state].moves[name];
  if (state) Object.assign(attempt, { state });
  return state !== undefined;
}

/** What merchants and buyers see of a state. */
export function statusOf({ state, ending = 'failed' }: Stateful): AttemptStatus {
  const { status } = STATES[state];
  return status === 'ending' ? ending : status;
}

export function isLive(attempt: Stateful): boolean {
  const status = statusOf(attempt);
  return status === 'creating' || status === 'pending' || status === 'authorized';
}

export const isCreating = (attempt: Stateful): boolean => statusOf(attempt) === 'creating';

/** It may have charged the buyer, and the provider has not yet said whether it did. */
export const isInDoubt = ({ state }: Stateful): boolean =>
  state === 'charging' || state === 'doubted';

export const needsCancel = ({ state }: Stateful): boolean =>
  state === 'stopping' || state === 'doubted';

/** Whether there is anything at a provider to ask about or to cancel. */
export function isAtProvider(
  attempt: Stateful & { offer: { confirmedByCashier?: boolean } },
): boolean {
  return STATES[attempt.state].atProvider && !attempt.offer.confirmedByCashier;
}
