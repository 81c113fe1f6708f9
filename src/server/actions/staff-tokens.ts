import { createHmac, randomBytes } from 'node:crypto';
import { sameSecret } from '../../common/secrets.js';
import { HOUR, SECOND } from '../../common/time.js';
import { PayError } from '../../protocol/errors.js';
import type { Permission } from '../../protocol/staff.js';
import type { StaffToken, StaffTokenInput } from '../book-types.js';
import { iso } from '../rules/present.js';
import { requireLists } from '../runtime/lists.js';
import type { Runtime } from '../runtime/runtime.js';
import { readStaffTokenInput } from './inputs/calls.js';

const DEFAULT_LIFE_MS = 12 * HOUR;
const SECRET_NOTE = 'staff-secret';

/** What it grants, in hex, and then the signature of that. */
export const STAFF_TOKEN_IN_TEXT: RegExp = /pst_((?:[0-9a-f]{2})+)_([0-9a-f]{48})/;
const STAFF_TOKEN = new RegExp(`^${STAFF_TOKEN_IN_TEXT.source}$`);

export const isStaffToken = (text: string): boolean => text.length < 4000 && STAFF_TOKEN.test(text);

/** What a staff token lets its holder do. */
export interface Grant {
  by: string;
  can: Permission[];
  display?: string;
  expiresAt: number;
}

/** Staff tokens are signed and not stored, so that an admin page can make one each time it loads. */
export class StaffTokens {
  constructor(private readonly deps: Runtime) {}

  async staffToken(input: StaffTokenInput): Promise<StaffToken> {
    const { store, settings } = this.deps;
    const { by, can = [], display, expiresIn } = readStaffTokenInput(input);
    requireLists(store);
    const lifeMs = expiresIn ? expiresIn * SECOND : DEFAULT_LIFE_MS;
    const expiresAt = Math.ceil(settings.clock() + lifeMs);
    const facts = [by, [...new Set(can)], expiresAt, display];
    const granted = Buffer.from(JSON.stringify(facts)).toString('hex');
    const secret = (await store.readNote!(SECRET_NOTE)) ?? (await this.newSecret('keep'));
    const token = `pst_${granted}_${this.sign(granted, secret)}`;
    return { token, url: `${settings.publicUrl}/staff#${token}`, expiresAt: iso(expiresAt) };
  }

  async revokeStaffTokens(): Promise<void> {
    requireLists(this.deps.store);
    await this.newSecret('replace');
  }

  /** Nothing for a token that this shop did not make, or has revoked. */
  async read(token: string): Promise<Grant | undefined> {
    const { store, settings } = this.deps;
    const [, granted, signature] = (isStaffToken(token) && STAFF_TOKEN.exec(token)) || [];
    const secret = granted && (await store.readNote?.(SECRET_NOTE));
    if (!secret || !sameSecret(signature!, this.sign(granted, secret))) return undefined;
    const [by, can, expiresAt, display] = JSON.parse(Buffer.from(granted, 'hex').toString());
    if (settings.clock() < expiresAt) return { by, can, expiresAt, display: display ?? undefined };
    throw new PayError('token_expired', 'This staff token has expired. Make a new one.', 403);
  }

  private newSecret(ifThere: 'keep' | 'replace'): Promise<string> {
    return this.deps.store.writeNote!(SECRET_NOTE, randomBytes(32).toString('hex'), ifThere);
  }

  /** The store's mode is signed too, so that a token from a test copy does not open the real shop. */
  private sign(granted: string, secret: string): string {
    const signed = `${this.deps.livemodeOf() === false ? 'test' : 'live'} ${granted}`;
    return createHmac('sha256', secret).update(signed).digest('hex').slice(0, 48);
  }
}
