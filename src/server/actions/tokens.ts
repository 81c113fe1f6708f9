import { randomBytes } from 'node:crypto';
import type { Orders, SessionSnapshot } from '../runtime/orders.js';
import type { SessionRecord } from '../rules/model.js';
import { sameSecret } from '../../common/secrets.js';

export const TOKEN_IN_TEXT: RegExp = /(ps_[0-9a-f]{24})_([\w-]{43})/;
const TOKEN = new RegExp(`^${TOKEN_IN_TEXT.source}$`, 'i');

export function newIdentity(): Pick<SessionRecord, 'id' | 'secret'> {
  return {
    id: `ps_${randomBytes(12).toString('hex')}`,
    secret: randomBytes(32).toString('base64url'),
  };
}

export function tokenOf({ id, secret }: SessionRecord): string {
  return `${id}_${secret}`;
}

export const isToken = (text: string): boolean => TOKEN.test(text);

/** The session is found by its id, so that the secret meets only a constant-time comparison. */
export async function authenticate(
  orders: Orders,
  token: string,
): Promise<SessionSnapshot | undefined> {
  const [, id, secret] = TOKEN.exec(token) ?? [];
  const found = id ? await orders.findSession(id) : undefined;
  return found && secret && sameSecret(secret, found.session.secret) ? found : undefined;
}
