import type { SessionView } from '../protocol/view.js';
import type { PayState } from './types.js';
import { isIdle, type Heard } from './views.js';
import { isHidden } from './visibility.js';

/** Soon enough for the cashier, and after the request for the code, which it would hold up. */
const FIRST_WORD_MS = 400;
const WORD_GAP_MS = 8000;

export const isDisplayToken = (token: string): boolean => token.startsWith('pd_');

/** What a display is to show after hearing this. A late reply never brings an earlier sale back. */
export function nextOnDisplay(
  { showing = '', view }: PayState,
  heard: Heard,
): { showing: string; view?: SessionView } {
  const { showing: its = '' } = heard;
  const sale = isIdle(heard) ? undefined : heard;
  // A sale that had ended before it was seen is no news to whoever stands there now.
  if (its > showing) return { showing: its, view: sale?.status === 'open' ? sale : undefined };
  const isNews = its === showing && view && (!sale || sale.version > view.version);
  return { showing, view: isNews ? sale : view };
}

/** Gives a function to call with each state, which keeps telling the server of the open sale on screen. */
export function reporter(report: (seen: string) => void): (state?: PayState) => void {
  let reported: string | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  return (state) => {
    const isUp = state?.view?.status === 'open' && state.connection !== 'offline';
    const showing = isUp ? state.showing : undefined;
    if (showing === reported) return;
    reported = showing;
    clearTimeout(timer);
    const speak = (): void => {
      if (!isHidden()) report(state!.view!.id);
      timer = setTimeout(speak, isHidden() ? FIRST_WORD_MS : WORD_GAP_MS);
    };
    if (showing) timer = setTimeout(speak, FIRST_WORD_MS);
  };
}
