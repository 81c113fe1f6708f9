import type { Store } from '../../contract/store.js';
import { PayError } from '../../protocol/errors.js';
import type { Names } from '../names.js';
import type { Settings } from '../options.js';
import type { Warning } from '../rules/model.js';

/** What a store has noted of its money and its shop. Empty before its first start. */
export interface Stamp {
  livemode?: boolean;
  shopId?: string;
  publicUrl?: string;
  /** The shop's other addresses, at each of which someone has adopted the store. */
  otherUrls?: string[];
}

type Owner = Omit<Stamp, 'livemode'>;

const mayBeACopy = ({ publicUrl, shopId, adoptStoreOn }: Names): string =>
  `this store was first used by another ${publicUrl}, and holds real payments. If it is a ` +
  'copy, stop this server now: with live keys it ships live orders again and cancels live ' +
  `account numbers. Run a copy only on test keys, with ${adoptStoreOn}. If it is another ` +
  "shop, two shops on one store mix their orders and events. If it is this shop's one real " +
  `store, give each of its servers the same ${shopId}, and start this one once with ${adoptStoreOn}`;
const mayBeAnotherShop = ({ publicUrl, shopId }: Names): string =>
  `this store was first used by another ${publicUrl}: two shops on one store mix their orders ` +
  `and events. If it is one shop, give each of its servers the same ${shopId}`;

const modeNote = (livemode: boolean): string => (livemode ? 'live' : 'test');

export async function readStamp(store: Store): Promise<Stamp> {
  const mode = await store.readNote?.('mode');
  const owner = JSON.parse((await store.readNote?.('owner')) ?? '{}') as Owner;
  return { ...owner, livemode: mode === undefined ? undefined : mode === modeNote(true) };
}

function providersIn(settings: Settings, livemode: boolean): string[] {
  return [...settings.providers, ...settings.retiredProviders]
    .filter((provider) => provider.livemode === livemode)
    .map(({ id }) => id);
}

/** One live provider makes the money real. Nothing, if no provider says. */
function modeOf(settings: Settings): boolean | undefined {
  return [true, false].find((livemode) => providersIn(settings, livemode).length > 0);
}

function mismatch(problem: string, wayOut: string): PayError {
  return new PayError('store_mismatch', `${problem} ${wayOut}`, 500, undefined, {
    option: 'store',
  });
}

function checkMode(settings: Settings, stamp: Stamp): Warning[] {
  const [live, test] = [providersIn(settings, true), providersIn(settings, false)];
  const override = `If the store was marked by mistake, start once with ${settings.names.adoptStoreOn}.`;
  if (stamp.livemode === false && live.length > 0) {
    throw mismatch(
      `This store holds test payments, and ${live.join(', ')} would take real money.`,
      `Go live on a new, empty store (another file or database), so that no order paid in a test counts as paid. ${override}`,
    );
  }
  if (stamp.livemode === true && live.length === 0 && test.length > 0) {
    throw mismatch(
      `This store holds real payments, and ${test.join(', ')} would make test ones.`,
      `Test on a store of its own (another file or database), or use production keys. ${override}`,
    );
  }
  if (live.length === 0 || test.length === 0) return [];
  const message =
    'live and test providers are mixed: a test payment can pay an order, so ship only when event.livemode is true';
  return [{ fields: { live, test }, message }];
}

function checkOwner(settings: Settings, stamp: Stamp): Warning[] {
  const { shopId, publicUrl, isDefaultStore, names } = settings;
  const wayOut = `Give each shop a store of its own, such as ${names.otherStore}. If it is the same shop, start once with ${names.adoptStoreOn}.`;
  const goesById = !!shopId && !!stamp.shopId;
  if (goesById && shopId !== stamp.shopId) {
    throw mismatch(`This store belongs to the shop ${JSON.stringify(stamp.shopId)}.`, wayOut);
  }
  if (!stamp.publicUrl || stamp.publicUrl === publicUrl) return [];
  // A copy's server has often been given the same shopId too, so with real money that is no proof.
  if (goesById && (!stamp.livemode || stamp.otherUrls?.includes(publicUrl))) return [];
  // While testing, a tunnel or a free port gives one shop a new host at every start.
  const moved =
    stamp.livemode === false && new URL(stamp.publicUrl).pathname === new URL(publicUrl).pathname;
  if (isDefaultStore && !goesById && !moved) {
    throw mismatch(`The default store belongs to the shop at ${stamp.publicUrl}.`, wayOut);
  }
  const message = stamp.livemode ? mayBeACopy(names) : mayBeAnotherShop(names);
  return [{ fields: { owner: stamp.publicUrl, publicUrl }, message }];
}

/** What a start would say: it throws `store_mismatch`, or gives the warnings. Writes nothing. */
export async function checkStamp(settings: Settings, store: Store): Promise<Warning[]> {
  const stamp = settings.adoptStore ? {} : await readStamp(store);
  return [...checkMode(settings, stamp), ...checkOwner(settings, stamp)];
}

function nextOwner({ shopId, publicUrl, adoptStore }: Settings, before: Stamp): Owner {
  if (!before.livemode || !before.publicUrl) return { shopId, publicUrl };
  // A live store that only gains a shopId stays at its address.
  if (!adoptStore) return { shopId, publicUrl: before.publicUrl };
  if (!shopId || shopId !== (before.shopId ?? shopId)) return { shopId, publicUrl };
  const known = [before.publicUrl, ...(before.otherUrls ?? [])];
  return { shopId, publicUrl, otherUrls: known.filter((url) => url !== publicUrl) };
}

/** On test keys, real events can only be those of a copy. They fail, so that none is lost either. */
export function withoutLiveEvents(settings: Settings): Settings {
  const { onEvent } = settings;
  const refuse = (): never => {
    throw new Error(
      'This event is of real money, and the store is marked for tests, as a copy is. Only a live server delivers it.',
    );
  };
  return {
    ...settings,
    onEvent: onEvent && ((event) => (event.livemode ? refuse() : onEvent(event))),
  };
}

/** Rule 9: marks the store at its first start, and refuses one that is another's. Gives its mode. */
export async function markStore(settings: Settings, store: Store): Promise<boolean | undefined> {
  const { shopId, adoptStore, logger, names } = settings;
  const livemode = modeOf(settings);
  await checkStamp(settings, store);

  const before = await readStamp(store);
  const ifThere = adoptStore ? 'replace' : 'keep';
  if (livemode !== undefined && (adoptStore || before.livemode === undefined)) {
    await store.writeNote?.('mode', modeNote(livemode), ifThere);
  }
  const gainsId = !!shopId && !before.shopId && !!before.publicUrl;
  if (adoptStore || gainsId || !before.publicUrl) {
    const owner = JSON.stringify(nextOwner(settings, before));
    await store.writeNote?.('owner', owner, gainsId ? 'replace' : ifThere);
  }
  // Again, since another server's first start may have come in between.
  const warnings = [
    ...(await checkStamp(settings, store)),
    ...(gainsId && !adoptStore && !before.livemode ? checkOwner(settings, before) : []),
  ];
  for (const { fields, message } of warnings) logger.warn(fields, message);
  if (adoptStore)
    logger.warn({ was: before }, `${names.adoptStore} has marked the store anew: now remove it`);
  return livemode ?? before.livemode;
}
