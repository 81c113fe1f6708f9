import { HOUR, SECOND } from '../../common/time.js';
import { Zone } from '../../common/zone.js';
import { PayError } from '../../protocol/errors.js';
import type { Permission } from '../../protocol/staff.js';
import type { StaffToken, StaffTokenInput } from '../book-types.js';
import { iso } from '../rules/present.js';
import { requireLists } from '../runtime/lists.js';
import type { Runtime } from '../runtime/runtime.js';
import { readMoment } from './inputs/books.js';
import { readStaffTokenInput } from './inputs/calls.js';
import { Signer } from './signer.js';

const DEFAULT_LIFE_MS = 12 * HOUR;

/** What it grants, in hex, and then the signature of that. */
const STAFF_TOKEN = /^pst_((?:[0-9a-f]{2})+)_([0-9a-f]{48})$/;

export const isStaffToken = (text: string): boolean => text.length < 4000 && STAFF_TOKEN.test(text);

/** What a staff token lets its holder do. */
export interface Grant {
  by: string;
  can: Permission[];
  display?: string;
  /** When their shift began. */
  since?: number;
  expiresAt: number;
}

/** Staff tokens are signed and not stored, so that an admin page can make one each time it loads. */
export class StaffTokens {
  private readonly signer: Signer;

  constructor(private readonly deps: Runtime) {
    this.signer = new Signer(deps, 'staff-secret');
  }

  async staffToken(input: StaffTokenInput): Promise<StaffToken> {
    const { store, settings } = this.deps;
    const { by, can = [], display, since, expiresIn } = readStaffTokenInput(input);
    requireLists(store);
    const lifeMs = expiresIn ? expiresIn * SECOND : DEFAULT_LIFE_MS;
    const expiresAt = Math.ceil(settings.clock() + lifeMs);
    const shiftAt = since && readMoment('staffToken', 'since', since, new Zone(settings.timeZone));
    const facts = [by, [...new Set(can)], expiresAt, display, shiftAt];
    const granted = Buffer.from(JSON.stringify(facts)).toString('hex');
    const token = `pst_${granted}_${await this.signer.sign(granted)}`;
    return { token, url: `${settings.publicUrl}/staff#${token}`, expiresAt: iso(expiresAt) };
  }

  async revokeStaffTokens(): Promise<void> {
    requireLists(this.deps.store);
    await this.signer.renew();
  }

  /** Nothing for a token that this shop did not make, or has revoked. */
  async read(token: string): Promise<Grant | undefined> {
    const [, granted, signature] = (isStaffToken(token) && STAFF_TOKEN.exec(token)) || [];
    if (!granted || !(await this.signer.hasSigned(granted, signature!))) return undefined;
    const [by, can, expiresAt, display, since] = JSON.parse(Buffer.from(granted, 'hex').toString());
    if (this.deps.settings.clock() >= expiresAt) {
      throw new PayError('token_expired', 'This staff token has expired. Make a new one.', 403);
    }
    return { by, can, expiresAt, display: display ?? undefined, since: since ?? undefined };
  }
}
