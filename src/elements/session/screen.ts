import { isProcessing } from '../../protocol/actions.js';
import { methodTraits } from '../../protocol/methods.js';
import type { MethodView } from '../../protocol/view.js';
import { advise } from './advice.js';
import {
  editNotice,
  FLAWED_MESSAGE,
  leadsWithStrayMoney,
  messageOf,
  NO_SESSION_MESSAGE,
  strayNotice,
  type Message,
} from './message.js';
import { say, SAVING_VOICE, TILL_VOICE, type Phrase, type Voice } from './phrases.js';
import {
  choosePhase,
  hasLiveAttempt,
  hasStrayMoney,
  isEnding,
  refusal,
  type Phase,
  type PhaseFacts,
} from './phase.js';

/** All that a screen depends on. */
export interface Situation extends PhaseFacts {
  /** The screen is a till's, and not the buyer's own. */
  till?: boolean;
  hasPicker?: boolean;
  /** The buyer has asked to see the other methods. */
  changing?: boolean;
  /** The method that was last asked for from this page. */
  asked?: string;
  /** The page has been waited on for a session, and has given none. */
  missing?: boolean;
}

/** What every element on a session says and offers. */
export interface Screen extends Message {
  phase: Phase;
  /** When time will end the phase, by the server's clock. */
  deadline?: number;
  /** The method being started, paid or told of. */
  method?: MethodView;
  /** The message is the whole screen, with no method beside it. */
  standsAlone: boolean;
  /** A person has to see to it, so it is read out in full and a till keeps it up. */
  urgent: boolean;
  /** What went wrong with a method, and what to do about it. */
  problem?: Phrase;
  /** What the buyer must take up with the shop, whatever else is on screen. */
  caution?: Phrase;
  /** That the order is no longer the one that the buyer was sent to pay. */
  edit?: Phrase;
  voice: Voice;
  may: {
    /** Pick from the list of methods. */
    choose: boolean;
    /** Leave the method on screen for another. Not while money may be on its way. */
    change: boolean;
    /** Say "I have paid". */
    sayPaid: boolean;
    /** The next of the two steps towards paying in spite of stray money. */
    repay?: 'ask' | 'agree';
    /** Follow a link away from this screen. */
    leave: boolean;
  };
}

function methodOf({ state, asked }: Situation): MethodView | undefined {
  const { view } = state;
  const refused = refusal(state) && !hasLiveAttempt(view) ? asked : undefined;
  const id = state.starting ?? refused ?? view?.attempt?.method;
  if (!id) return;
  // A method that is no longer on offer may still have an attempt.
  const label = view?.attempt?.method === id ? view.attempt.label : undefined;
  const offered = view?.methods.find((method) => method.id === id);
  return offered ?? { id, kind: methodTraits(id).kind, label };
}

function problemOf(phase: Phase, situation: Situation): Phrase | undefined {
  const { state, trouble, asked, hasPicker } = situation;
  const { attempt, methods } = state.view!;
  const refused = refusal(state);
  const hasOthers = !!hasPicker && methods.length > 1;
  if (phase === 'action' && refused) {
    // What is on screen can still be paid, so nothing here may sound as if it had failed.
    const isSameWidget = attempt!.action!.type === 'sdk' && asked === attempt!.method;
    return isSameWidget ? advise(refused, 'error_unavailable', hasOthers) : say('notChanged');
  }
  if (phase !== 'failed') return;
  if (refused) return advise(refused, 'error_unavailable', hasOthers);
  // A wrong amount that is not stray money has been sent back.
  const failure = attempt?.failure === 'amount_mismatch' ? undefined : attempt?.failure;
  return advise(trouble ?? failure ?? 'failed', 'error_failed', hasOthers);
}

/** Decides the screen. It has no effects, and no element decides any of this for itself. */
export function chooseScreen(situation: Situation): Screen {
  const { state, till, hasPicker, changing, repay } = situation;
  const { view } = state;
  const missing = situation.missing || (!view && !!state.flaw);
  // As for a view that the page has given: there is no server to ask.
  const isCutOff = state.connection === 'closed';
  const { phase, deadline } = missing ? { phase: 'unreachable' as const } : choosePhase(situation);
  const method = methodOf(situation);
  const standsAlone = isEnding(phase) || ['stray', 'exhausted', 'unreachable'].includes(phase);
  const hasMethods = !!view?.methods.length;
  const change =
    !standsAlone &&
    (hasMethods || phase !== 'action') &&
    phase !== 'starting' &&
    phase !== 'checking' &&
    !isProcessing(view?.attempt?.action);
  const choose = phase === 'choose' || phase === 'failed' || (change && !!changing);
  const isStray = !!view && phase !== 'invalid' && hasStrayMoney(view);
  const mayRepay = phase === 'stray' && hasMethods && view!.strayPayments;
  const noMethods = view && hasPicker && choose && !hasMethods ? say('noMethods') : undefined;
  const problem = view && !noMethods ? problemOf(phase, situation) : undefined;
  const message = missing
    ? state.flaw
      ? FLAWED_MESSAGE
      : NO_SESSION_MESSAGE
    : messageOf(phase, situation, method);
  return {
    ...message,
    hint: (phase === 'failed' && problem) || message.hint,
    phase,
    deadline,
    method,
    standsAlone,
    urgent: isStray || phase === 'unconfirmed',
    problem,
    caution: isStray && !leadsWithStrayMoney(phase, view) ? strayNotice(view) : noMethods,
    edit: view && !isEnding(phase) ? editNotice(view) : undefined,
    voice: {
      ...(view?.attempt?.staysPayable && { changeWarning: 'staysPayable' }),
      ...(isCutOff && { updatesItself: 'lapsedHint' }),
      ...(view?.type === 'save' && SAVING_VOICE),
      ...(till && TILL_VOICE),
    },
    may: {
      choose,
      change,
      sayPaid: view?.type !== 'save' && !isCutOff,
      repay: mayRepay ? (repay ? 'agree' : 'ask') : undefined,
      leave: !till,
    },
  };
}
