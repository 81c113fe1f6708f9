import type { Readable } from 'node:stream';
import { RateLimit } from '../../common/rate-limit.js';
import { DAY, HOUR } from '../../common/time.js';
import { Zone } from '../../common/zone.js';
import { PayError } from '../../protocol/errors.js';
import { fromMinor } from '../../protocol/money.js';
import type { PaymentPage, Permission, StaffOverview, StaffPayment } from '../../protocol/staff.js';
import type { ExportOptions } from '../book-types.js';
import { iso } from '../rules/present.js';
import { sessionNotFound } from '../rules/selectors.js';
import { presentForStaff } from '../rules/staff-view.js';
import { storyOf } from '../rules/story.js';
import type { SessionSnapshot } from '../runtime/orders.js';
import type { Runtime } from '../runtime/runtime.js';
import type { Bookkeeper } from './bookkeeper.js';
import type { Finder } from './finder.js';
import type { Merchant } from './merchant.js';
import type { Grant } from './staff-tokens.js';
import { tillOverview } from './till.js';

const REFRESHES_PER_MINUTE = 6;

type Fields = Record<string, unknown>;

/** What staff may do, each within their grant. Every call checks it, whatever a page shows. */
export class StaffDesk {
  /** By session, since each one calls the provider at once. */
  private readonly refreshes: RateLimit;

  constructor(
    private readonly deps: Runtime,
    private readonly parts: { merchant: Merchant; finder: Finder; bookkeeper: Bookkeeper },
  ) {
    const message = 'The provider has just been asked about this payment. Wait a moment.';
    const clock = deps.settings.steadyClock;
    this.refreshes = new RateLimit({ perMinute: REFRESHES_PER_MINUTE, message, clock });
  }

  async overview(grant: Grant): Promise<StaffOverview> {
    const { timeZone, merchant, clock } = this.deps.settings;
    const { by, can, display, since } = grant;
    const zone = new Zone(timeZone);
    const today = zone.clockAt(clock()).slice(0, 10);
    const from = since ?? zone.instantOf(Date.parse(today));
    const [{ totals }, cases, methods, till] = await Promise.all([
      this.parts.bookkeeper.report({ from, to: Math.max(from, clock()) + DAY, display }),
      this.payments(grant, { hasCases: true }),
      this.methods(grant),
      // Money that came just before midnight is still news just after it.
      display ? tillOverview(this.deps, display, Math.min(from, clock() - HOUR)) : undefined,
    ]);
    const shift = { today, since: since ? iso(since) : undefined, totals };
    return { by, can, display, shop: merchant?.name, timeZone, ...shift, methods, cases, till };
  }

  async payments(grant: Grant, fields: Fields): Promise<PaymentPage> {
    const { snapshots, ...page } = await this.parts.finder.find(within(grant, fields));
    const payments = snapshots.map(({ order, session }) => presentForStaff(order, session));
    return { payments, ...page };
  }

  async payment(grant: Grant, { id }: Fields): Promise<StaffPayment> {
    const { order, session } = await this.session(grant, id);
    return { ...presentForStaff(order, session), story: storyOf(order, session) };
  }

  async refresh(grant: Grant, fields: Fields): Promise<StaffPayment> {
    const { id } = (await this.session(grant, fields.id)).session;
    this.refreshes.spend(id);
    await this.parts.merchant.refresh(id);
    return this.payment(grant, { id });
  }

  refund(grant: Grant, fields: Fields): Promise<StaffPayment> {
    return this.settle(grant, 'refund', 'refund', fields);
  }

  confirm(grant: Grant, fields: Fields): Promise<StaffPayment> {
    return this.settle(grant, 'confirm', 'confirm', fields);
  }

  dismiss(grant: Grant, fields: Fields): Promise<StaffPayment> {
    return this.settle(grant, 'confirm', 'dismiss', fields);
  }

  export(grant: Grant, fields: Fields): Promise<Readable> {
    requirePermission(grant, 'export');
    return this.parts.bookkeeper.exportCsv(within(grant, fields) as Fields & ExportOptions);
  }

  private async settle(
    grant: Grant,
    needs: Permission,
    call: 'refund' | 'confirm' | 'dismiss',
    { id: given, ...input }: Fields,
  ): Promise<StaffPayment> {
    requirePermission(grant, needs);
    const { id } = (await this.session(grant, given)).session;
    await this.parts.merchant[call](id, { ...input, by: grant.by } as never);
    return this.payment(grant, { id });
  }

  /** Another display's session is answered as one that does not exist. */
  private async session({ display }: Grant, id: unknown): Promise<SessionSnapshot> {
    const found = await this.parts.merchant.session(id as string);
    if (display && found.session.display !== display) throw sessionNotFound();
    return found;
  }

  /** What the providers offer for a sale like the latest. */
  private async methods({ display }: Grant): Promise<string[]> {
    const [latest] = (await this.parts.finder.find({ display, limit: 1 })).snapshots;
    if (!latest) return [];
    const { amount, currency } = latest.session;
    const terms = { amount: fromMinor(amount, currency), currency };
    const offers = this.deps.settings.providers.flatMap((provider) => provider.methods(terms));
    return [...new Set(offers.map(({ id }) => id))];
  }
}

function requirePermission({ can }: Grant, permission: Permission): void {
  if (can.includes(permission)) return;
  const message = `This staff token may not do that. Make one whose can lists ${permission}.`;
  throw new PayError('not_allowed', message, 403);
}

const within = ({ display }: Grant, fields: Fields): Fields =>
  display ? { ...fields, display } : fields;
