import type { Store } from '../../contract/store.js';
import { checkStamp, readStamp } from '../actions/ownership.js';
import { readOptions, type Door, type PayServerOptions, type Settings } from '../options.js';
import { checkSetup } from './index.js';
import type { SetupCheck, SetupOptions, SetupReport } from './types.js';
import { failed, passed, sentenceOf } from './verdicts.js';

/** What a start would say of the store's mode and owner. */
async function checkMode(settings: Settings, store: Store): Promise<SetupCheck> {
  try {
    const warnings = await checkStamp(settings, store);
    const { livemode } = await readStamp(store);
    const state =
      livemode === undefined
        ? 'The store has none yet, and takes that of its first start.'
        : `The store holds ${livemode ? 'real' : 'test'} payments.`;
    return passed('mode', [state, ...warnings.map(({ message }) => `Note: ${message}.`)].join(' '));
  } catch (error) {
    return failed('mode', sentenceOf(error));
  }
}

/**
 * Runs the check with no server, since starting one would mark the store and run its jobs. A store
 * whose `opening` fails is one failed check, and the others go on.
 */
export async function checkUnstarted(
  options: PayServerOptions & { store: Store },
  door: Door,
  opening: Promise<void>,
  given: SetupOptions,
): Promise<SetupReport> {
  const unopened = await opening.catch((error: unknown) => failed('store', sentenceOf(error)));
  const settings = readOptions(options, door);
  const mode = unopened ? [] : [await checkMode(settings, options.store)];
  const checks = (await checkSetup(settings, options.store, given)).checks.flatMap((check) =>
    check.name === 'store' ? [unopened ?? check, ...mode] : check,
  );
  return { ok: checks.every(({ ok }) => ok), checks };
}
