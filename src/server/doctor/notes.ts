import type { ProviderData } from '../../contract/provider.js';
import type { Store } from '../../contract/store.js';

// A check and the server that the providers reach may be two processes. They talk through notes.

/** An attempt's reference has only one dash, so no order's can start like this. */
export const PROBE_PREFIX = 'SETUP-CHECK-';

/** What a server needs to know a provider's webhooks about probes. */
export interface ProbesNote {
  /** Pairs of an id of the provider's and the reference of its probe, oldest first. */
  ids: [id: string, reference: string][];
  /** The probe that someone has been asked to pay. */
  toBePaid?: string;
}

/** The latest webhook that told of money on a probe. */
export interface HeardNote {
  reference: string;
  hint?: ProviderData;
  /** Redacted. */
  webhook?: unknown;
}

/** Where a store keeps no notes, a check can still talk to a server in its own process. */
const inMemory = new WeakMap<Store, Map<string, string>>();

export class Note<Value> {
  constructor(
    private readonly store: Store,
    private readonly name: string,
  ) {}

  async read(): Promise<Value | undefined> {
    const { store, name } = this;
    const text = store.readNote ? await store.readNote(name) : inMemory.get(store)?.get(name);
    return text === undefined ? undefined : (JSON.parse(text) as Value);
  }

  async write(value: Value): Promise<void> {
    const { store, name } = this;
    const text = JSON.stringify(value);
    if (store.writeNote) await store.writeNote(name, text, 'replace');
    else inMemory.set(store, new Map(inMemory.get(store)).set(name, text));
  }
}

/** New for every check, so that a copy of the store does not pass for the store. */
export const proofNote = (store: Store): Note<string> => new Note(store, 'setup-proof');

export const probesNote = (store: Store, provider: string): Note<ProbesNote> =>
  new Note(store, `setup-probes:${provider}`);

export const heardNote = (store: Store, provider: string): Note<HeardNote> =>
  new Note(store, `setup-heard:${provider}`);
