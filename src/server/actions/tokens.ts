import { createHmac, randomBytes } from 'node:crypto';
import type { RateLimit } from '../../common/rate-limit.js';
import { sameSecret } from '../../common/secrets.js';
import type { SessionRecord } from '../rules/model.js';
import { sessionFor, type Viewer } from '../rules/viewers.js';
import type { Snapshot } from '../runtime/order-writer.js';
import type { Orders, SessionSnapshot } from '../runtime/orders.js';

/** A session's token or a link's. Each has the session's id and then a secret. */
export const TOKEN_IN_TEXT: RegExp = /ps_[0-9a-f]{24}_[\w-]{43}|pl_[0-9a-f]{56}/;
const TOKEN = new RegExp(`^(?:${TOKEN_IN_TEXT.source})$`, 'i');
const LINK_PREFIX = 'pl_';

/** The session that a viewer is to pay now. */
export interface Visit extends SessionSnapshot {
  viewer: Viewer;
}

export const visitOf = ({ stored, order }: Snapshot, viewer: Viewer): Visit => ({
  stored,
  order,
  session: sessionFor(order, viewer),
  viewer,
});

export function newIdentity(): Pick<SessionRecord, 'id' | 'secret'> {
  return {
    id: `ps_${randomBytes(12).toString('hex')}`,
    secret: randomBytes(32).toString('base64url'),
  };
}

export function tokenOf({ id, secret }: SessionRecord): string {
  return `${id}_${secret}`;
}

/** Hex alone, which no chat app's formatting touches. The session's own token does not follow from it. */
const linkKeyOf = ({ id, secret }: SessionRecord): string =>
  id.slice(3) + createHmac('sha256', secret).update('link').digest('hex').slice(0, 32);

export const linkOf = (publicUrl: string, session: SessionRecord): string =>
  `${publicUrl}/link/${linkKeyOf(session)}`;

/** The token of the link in an address, whatever a chat app has stuck to its end. */
export function linkTokenIn(address: string): string | undefined {
  const key = /\/link\/([0-9a-f]{56})/i.exec(address)?.[1];
  return key && LINK_PREFIX + key.toLowerCase();
}

export const isToken = (text: string): boolean => TOKEN.test(text);

/** The session is found by its id, so that the secret meets only a constant-time comparison. */
export async function authenticate(
  orders: Orders,
  rateLimit: RateLimit,
  token: string,
): Promise<Visit | undefined> {
  if (!isToken(token)) return undefined;
  rateLimit.refuseIfSpent(token);
  const found = await orders.findSession(`ps_${token.slice(3, 27)}`);
  if (!found) return undefined;
  const { session } = found;
  const byLink = token.startsWith(LINK_PREFIX);
  if (!sameSecret(token, byLink ? LINK_PREFIX + linkKeyOf(session) : tokenOf(session))) return;
  rateLimit.spend(token);
  return visitOf(found, { sessionId: session.id, isAnyone: byLink });
}
