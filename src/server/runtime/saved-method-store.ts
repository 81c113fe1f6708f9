import type { SavedMethodRecord } from '../rules/model.js';
import { tokenKey } from '../rules/saved-methods.js';
import type { Base } from './base.js';

/** Reads and removes customers' saved methods. Rules write them, along with an order. */
export class SavedMethodStore {
  constructor(private readonly deps: Base) {}

  async of(customerId: string): Promise<SavedMethodRecord[]> {
    const { store, settings } = this.deps;
    return (await store.listMethods(customerId)).flatMap(({ id, document }) => {
      try {
        return { ...(JSON.parse(document) as SavedMethodRecord) };
      } catch {
        settings.logger.once('error', { savedMethodId: id }, 'saved method is damaged');
        return [];
      }
    });
  }

  remove(id: string): Promise<void> {
    return this.deps.store.removeMethod({ id });
  }

  /** Takes a saved method off the picker once its provider has revoked its token. */
  async forgetToken(provider: string, token: string | undefined): Promise<void> {
    if (token) await this.deps.store.removeMethod({ tokenKey: tokenKey(provider, token) });
  }
}
