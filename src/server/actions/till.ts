import { SECOND } from '../../common/time.js';
import type { StaffPayment, TillOverview } from '../../protocol/staff.js';
import { staysOn } from '../rules/displays.js';
import { listsOfDisplay } from '../rules/entries.js';
import type { SessionRecord } from '../rules/model.js';
import { presentForStaff } from '../rules/staff-view.js';
import type { SessionSnapshot } from '../runtime/orders.js';
import type { Runtime } from '../runtime/runtime.js';
import { Displays } from './displays.js';

const DEVICE_AWAITED_MS = 4 * SECOND;
const MAX_PAID_OFF_SCREEN = 20;

function deviceOf(session: SessionRecord, now: number): TillOverview['device'] {
  const { status, shownUntil, showings } = session;
  if (status !== 'open') return undefined;
  if (shownUntil) return now < shownUntil ? 'showing' : 'missing';
  return now < showings!.at(-1)!.at + DEVICE_AWAITED_MS ? 'awaited' : 'missing';
}

/** What a display's cashier is shown of it. `since` is when the shift began. */
export async function tillOverview(
  deps: Runtime,
  display: string,
  since: number,
): Promise<TillOverview> {
  const displays = new Displays(deps);
  const lists = listsOfDisplay(display);
  const [latest, paidOffScreen] = await Promise.all([
    displays.sessionsIn(lists.showings, 2),
    displays.sessionsIn(lists.paidOffScreen, MAX_PAID_OFF_SCREEN, since),
  ]);
  const present = ({ order, session }: SessionSnapshot): StaffPayment =>
    presentForStaff(order, session);
  const sale = latest[0] && staysOn(latest[0].session, display) ? latest.shift() : undefined;
  // One that was moved to another display is no longer this cashier's to see.
  const previous = latest.find(({ session }) => session.display === display);
  return {
    sale: sale && present(sale),
    device: sale && deviceOf(sale.session, deps.settings.clock()),
    previous: previous && present(previous),
    paidOffScreen: paidOffScreen.map(present),
  };
}
