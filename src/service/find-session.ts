import type { Store } from '../contract/store.js';
import type { PayServer } from '../server/pay-server.js';
import { parseOrder } from '../server/rules/document.js';
import { attemptKey } from '../server/rules/keys.js';
import { attemptNamed } from '../server/rules/selectors.js';
import type { Session } from '../server/types.js';
import { PROVIDERS } from './config/provider-table.js';

export interface Books {
  pay: PayServer;
  store: Store;
}

/** `name` is an attempt's reference, or the provider's own id for it. */
async function sessionIdOfAttempt(
  store: Store,
  provider: string,
  name: string,
): Promise<string | undefined> {
  const stored = await store.loadByKey(attemptKey(provider, name));
  return stored && attemptNamed(parseOrder(stored), provider, name)?.session.id;
}

/** Finds a session by whichever id a shop, a buyer or a provider's dashboard has for it. */
export async function findByAnyId({ pay, store }: Books, id: string): Promise<Session | undefined> {
  const session = (await pay.getSession(id)) ?? (await pay.findSession(id));
  if (session) return session;
  for (const provider of Object.keys(PROVIDERS)) {
    const sessionId = await sessionIdOfAttempt(store, provider, id.trim());
    if (sessionId) return pay.getSession(sessionId);
  }
  return undefined;
}
