import type { Scene } from '../screens/scene.js';

/** Derived from the screen, so that a text is announced once: when it first becomes true. */
export function announcement({ session, text }: Scene): string | undefined {
  const { screen, state, remark, timeLeft } = session;
  const { phase, standsAlone, urgent, caution, edit, problem } = screen;
  const heading = screen.heading(text);
  if (standsAlone) {
    const inFull = `${heading.replace(/[^?\u061f]$/, '$&.')} ${(caution ?? screen.hint)(text)}`;
    return remark ?? (urgent ? inFull : heading);
  }
  if (state.connection === 'offline') return text.t('offline');
  if (remark || problem) return remark || problem!(text);
  if (phase === 'lapsed' || phase === 'checking') return heading;
  if (phase === 'action' && timeLeft < 300_000) {
    return text.t(timeLeft < 60_000 ? 'oneMinuteLeft' : 'fiveMinutesLeft');
  }
  return (caution ?? edit)?.(text);
}
