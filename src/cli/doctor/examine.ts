import type { Store } from '../../contract/store.js';
import { checkStamp, readStamp } from '../../server/actions/ownership.js';
import { checkSetup } from '../../server/doctor/index.js';
import type { SetupCheck, SetupOptions, SetupReport } from '../../server/doctor/types.js';
import { failed, passed, sentenceOf } from '../../server/doctor/verdicts.js';
import { readOptions, type Settings } from '../../server/options.js';
import { rewordSettings } from '../../service/api/reword.js';
import type { Config } from '../../service/config/config.js';
import { storeFor } from '../../service/config/database.js';
import { serverOptions } from '../../service/server-options.js';
import { openAsFound } from '../open-books.js';

/** What a start would say of the store's mode and owner. */
async function checkMode(config: Config, settings: Settings, store: Store): Promise<SetupCheck> {
  try {
    const warnings = await checkStamp(settings, store, config.isDefaultFile);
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

/** Runs the check with no server, since starting one would mark the store and run its jobs. */
export async function examine(config: Config, options: SetupOptions): Promise<SetupReport> {
  const settings = readOptions(serverOptions(config, config.publicUrl!));
  const store = storeFor(config.database);
  try {
    const unopened = await openAsFound(store, config.database, 'write').then(
      () => undefined,
      (error: unknown) => failed('store', sentenceOf(error)),
    );
    const mode = unopened ? [] : [await checkMode(config, settings, store)];
    const checks = (await checkSetup(settings, store, options)).checks
      .flatMap((check) => (check.name === 'store' ? [unopened ?? check, ...mode] : check))
      .map((check) => ({ ...check, message: rewordSettings(check.message) }));
    return { ok: checks.every(({ ok }) => ok), checks };
  } finally {
    await store.close();
  }
}
