import type { TextKey } from '../../locales/en.js';
import { isProcessing } from '../../protocol/actions.js';
import type { MethodView, SessionView } from '../../protocol/view.js';
import { lookUp } from './look-up.js';
import { say, sayAll, type Phrase } from './phrases.js';
import { displayOf, hasStrayMoney, refusal, type Phase, type PhaseFacts } from './phase.js';

export type Tone = 'good' | 'busy' | 'bad' | 'notable' | 'timed' | 'returned';

/** Where things stand, in a heading and a line below it. */
export interface Message {
  tone: Tone;
  heading: Phrase;
  hint: Phrase;
}

const tell = (tone: Tone, heading: TextKey, hint = `${heading}Hint` as TextKey): Message => ({
  tone,
  heading: say(heading),
  hint: say(hint),
});

const WAITING = tell('timed', 'waiting', 'updatesItself');
const CHECKING = tell('busy', 'checking');
const LOADING = tell('busy', 'loading', 'updatesItself');
const ASK_SHOP = say('unknownHint');

export const NO_SESSION_MESSAGE: Message = tell('notable', 'slow', 'drawFailed');
export const FLAWED_MESSAGE: Message = tell('notable', 'payment', 'drawFailed');

const BY_PHASE: Partial<Record<Phase, Message>> = {
  loading: LOADING,
  unreachable: tell('notable', 'offline'),
  failed: tell('bad', 'failed', 'retryHint'),
  exhausted: { ...tell('bad', 'failed'), hint: sayAll(say('error_too_many_attempts'), ASK_SHOP) },
  unconfirmed: CHECKING,
  paid: tell('good', 'paid'),
  authorized: tell('good', 'authorized'),
  saved: tell('good', 'saved'),
  expired: tell('timed', 'expired'),
  canceled: tell('notable', 'canceled'),
  refunded: tell('returned', 'refunded'),
  reversed: tell('bad', 'reversed'),
  invalid: tell('bad', 'invalid'),
  unknown: tell('notable', 'unknown'),
};

const strayAmounts =
  ({ strayPayments }: SessionView): Phrase =>
  (text) =>
    strayPayments!.map((payment) => text.money(payment)).join(' + ');

/** Stray money, for a screen whose message is about something else. */
export function strayNotice(view: SessionView): Phrase {
  if (!view.strayPayments) return sayAll(say('error_amount_mismatch'), ASK_SHOP);
  // Beside a payment that counted, it must not read as if that one had not.
  const isSecond = view.paidElsewhere || ['paid', 'authorized', 'refunded'].includes(view.status);
  const key = isSecond ? 'separateStrayNotice' : 'strayNotice';
  return sayAll(say(key, strayAmounts(view)), ASK_SHOP);
}

/** What a buyer must know who was sent to a session that has since been replaced. */
export function editNotice({ replaced }: SessionView): Phrase | undefined {
  if (!replaced) return;
  const { amount, currency = '', attempted } = replaced;
  const change = amount
    ? say('amountChanged', (text) => text.money({ amount, currency }))
    : say('orderChanged');
  return attempted ? sayAll(change, say('earlierCode')) : change;
}

function strayMessage(view: SessionView, asksToRepay: boolean): Message {
  if (!view.strayPayments) return { ...tell('bad', 'failed'), hint: strayNotice(view) };
  const amounts = strayAmounts(view);
  return {
    tone: 'notable',
    heading: asksToRepay ? say('repayAsk', (text) => text.money(view)) : say('stray', amounts),
    hint: asksToRepay ? say('repayAskHint', amounts) : sayAll(say('strayHint'), ASK_SHOP),
  };
}

/** Whether the message itself tells of the stray money, as it does when there is no better news. */
export const leadsWithStrayMoney = (phase: Phase, view: SessionView): boolean =>
  hasStrayMoney(view) && !view.paidElsewhere && ['stray', 'expired', 'canceled'].includes(phase);

/** What became of the money, in a session that ended without being paid. */
function unpaidEnding({ paidElsewhere, attempt }: SessionView, usual: Message): Message {
  if (paidElsewhere) return tell('good', 'paidElsewhere');
  if (attempt?.held) return tell('returned', 'released');
  // A code that was on screen may have been paid without the server knowing yet.
  return attempt && !attempt.failure ? { ...usual, hint: say('expiredHint') } : usual;
}

/** Only a buyer who can have paid is told not to pay again. */
function checkingMessage({ attempt }: SessionView): Message {
  if (!attempt) return LOADING;
  if (attempt.status === 'creating' && attempt.debits === false) return tell('busy', 'slow');
  return attempt.status === 'pending' && !attempt.action ? WAITING : CHECKING;
}

export function messageOf(
  phase: Phase,
  { state, repay }: PhaseFacts,
  method?: MethodView,
): Message {
  const { view } = state;
  const usual = lookUp(BY_PHASE as Record<string, Message>, phase, WAITING);
  if (!view) return usual;
  if (leadsWithStrayMoney(phase, view)) {
    return strayMessage(view, phase === 'stray' && repay === 'asked');
  }
  const { refundedAmount: amount = '', currency, attempt } = view;
  switch (phase) {
    case 'expired':
    case 'canceled':
      return unpaidEnding(view, usual);
    case 'paid':
      return Number(amount) > 0
        ? { ...usual, hint: say('partlyRefunded', (text) => text.money({ amount, currency })) }
        : usual;
    case 'checking':
      return checkingMessage(view);
    case 'lapsed':
      return tell(
        'timed',
        displayOf(method?.kind) === 'other' ? 'timedOut' : 'lapsed',
        'lapsedHint',
      );
    case 'failed':
      // Our own lost request is not a failed payment.
      return refusal(state) === 'network' ? tell('notable', 'noAnswer', 'retryHint') : usual;
    case 'action':
      if (isProcessing(attempt!.action)) return CHECKING;
      return attempt!.action!.type === 'wait'
        ? {
            ...tell('busy', 'approve'),
            heading: say('approve', (text) => text.methodName(method!)),
          }
        : usual;
    default:
      return usual;
  }
}
