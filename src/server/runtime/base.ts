import type { Store } from '../../contract/store.js';
import type { Settings } from '../options.js';

/** What every part of the runtime is given, besides the other parts that it names. */
export interface Base {
  settings: Settings;
  store: Store;
}
