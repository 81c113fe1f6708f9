import type { Localizer } from '../base/localizer.js';
import { qrSymbol } from '../base/qr-symbol.js';
import type { Phase } from '../session/phase.js';

const USUAL_QRIS_LENGTH = 220;

const makeQr = (): unknown => qrSymbol('0'.repeat(USUAL_QRIS_LENGTH));
/** A page's first date loads the names of months and zones. */
const writeReceiptTime = (text: Localizer): unknown => text.moment(0);

const REHEARSALS: Partial<Record<Phase, (text: Localizer) => unknown>> = {
  loading: makeQr,
  starting: makeQr,
  action: writeReceiptTime,
};
const done = new Set<unknown>();

/** Some things take ten times as long the first time, so a screen's wait is used for the next screen's. */
export function rehearseAfter(phase: Phase, text: Localizer): void {
  const rehearsal = REHEARSALS[phase];
  if (!rehearsal || done.has(rehearsal)) return;
  done.add(rehearsal);
  globalThis.requestIdleCallback?.(() => {
    try {
      rehearsal(text);
    } catch {
      // The real thing will fail too, and its element reports that.
    }
  });
}
