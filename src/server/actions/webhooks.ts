import type { Delivery, MethodOffer, Notice, Provider } from '../../contract/provider.js';
import { WebhookError } from '../../contract/provider-errors.js';
import type { StoredOrder } from '../../contract/store.js';
import { PayError } from '../../protocol/errors.js';
import { fromMinor } from '../../protocol/money.js';
import { describeError } from '../log.js';
import { attemptKey, seriesKey } from '../rules/keys.js';
import type { Draft, Located } from '../rules/model.js';
import { claimOf, claimsMoney } from '../rules/provider-news/cues.js';
import { applyNotice, recoverAttempt } from '../rules/provider-news/webhooks.js';
import { readReference, seriesOf, tagOf } from '../rules/references.js';
import { attemptNamed } from '../rules/selectors.js';
import type { Runtime } from '../runtime/runtime.js';
import { planAttempt } from './plans.js';

export interface Acknowledgement {
  body: unknown;
  headers?: Record<string, string>;
}

/** Offered a notice that names no attempt. Says whether it was its own, as a set-up check's are. */
type TakeOther = (notice: Notice) => Promise<boolean>;

const NOTICES_AT_ONCE = 100;

/** Says whether the order has the attempt. A key outlives an attempt that was forgotten. */
async function applyIn(
  deps: Runtime,
  stored: StoredOrder,
  notice: Notice,
  locate: (draft: Draft) => Located | undefined,
): Promise<boolean> {
  const { result } = await deps.worker.change(stored, (draft) => {
    const located = locate(draft);
    if (located) applyNotice(draft, located, notice);
    return !!located;
  });
  return result;
}

/** Finds the attempt by any of its names, and says whether there was one. */
async function applyToKnown(deps: Runtime, provider: string, notice: Notice): Promise<boolean> {
  for (const name of [notice.reference, ...(notice.aliases ?? [])].filter(Boolean)) {
    const stored = await deps.store.loadByKey(attemptKey(provider, name));
    const locate = ({ order }: Draft): Located | undefined => attemptNamed(order, provider, name);
    if (stored && (await applyIn(deps, stored, notice, locate))) return true;
  }
  return false;
}

/** Money on an attempt that was made after the backup which the store was restored from. */
async function applyToLost(deps: Runtime, provider: Provider, notice: Notice): Promise<boolean> {
  const { reference } = notice;
  const parts = claimsMoney(notice) ? readReference(reference) : undefined;
  const stored = parts && (await deps.store.loadByKey(seriesKey(parts.series)));
  if (!parts || !stored) return false;

  const recover = (draft: Draft): Located | undefined => {
    const { orderId } = draft.order;
    const session = draft.order.sessions.find(({ id }) => seriesOf(orderId, id) === parts.series);
    if (!session) return undefined;
    const { currency } = session;
    const terms = { amount: fromMinor(session.amount, currency), currency };
    const offers = [...provider.methods(terms), ...(provider.fallbacks?.(terms) ?? [])];
    const unknown: MethodOffer = { id: 'unknown', kind: 'hosted' };
    const offer = offers.find((each) => tagOf(each) === parts.tag) ?? unknown;
    const plan = planAttempt(deps, orderId, session, {
      method: offer.id,
      provider,
      offer,
      currency,
    });
    return recoverAttempt(draft, session, { ...plan, reference, state: 'stopping' });
  };
  return applyIn(
    deps,
    stored,
    notice,
    (draft) => attemptNamed(draft.order, provider.id, reference) ?? recover(draft),
  );
}

/** Stores what a notice says, and tells whether it was about anything of ours. */
async function applyOne(
  deps: Runtime,
  provider: Provider,
  notice: Notice,
  takeOther: TakeOther,
): Promise<boolean> {
  await deps.savedMethods.forgetToken(provider.id, notice.revokedToken);
  if (await applyToKnown(deps, provider.id, notice)) return true;
  if (notice.revokedToken || (await applyToLost(deps, provider, notice))) return true;
  if (await takeOther(notice)) return true;
  const { status, amount, currency } = claimOf(notice);
  const money = claimsMoney(notice) ? { amount, currency } : {};
  const reference = String(notice.reference).slice(0, 100);
  const fields = { provider: provider.id, reference, status, ...money };
  deps.settings.logger.warn(fields, 'webhook for an unknown reference');
  return false;
}

/** One order's failure stops no other's notice. It is thrown last, so that the provider retries. */
async function applyAll(
  notices: Notice[],
  apply: (notice: Notice) => Promise<boolean>,
): Promise<boolean> {
  const results: PromiseSettledResult<boolean>[] = [];
  for (let at = 0; at < notices.length; at += NOTICES_AT_ONCE) {
    const part = notices.slice(at, at + NOTICES_AT_ONCE);
    results.push(...(await Promise.allSettled(part.map(apply))));
  }
  const failed = results.find((each) => each.status === 'rejected');
  if (failed) throw failed.reason;
  return results.some((each) => each.status === 'fulfilled' && each.value);
}

/** What the sender calls its event, where providers usually say so. */
function kindOf({ body }: Delivery): string | undefined {
  try {
    const { type, event } = JSON.parse(body.toString()) as Record<string, unknown>;
    return [type, event].find((name) => typeof name === 'string')?.slice(0, 80);
  } catch {
    return undefined;
  }
}

/** Resolves to the acknowledgement, and only once every notice's effect is on disk. */
export async function receiveWebhook(
  deps: Runtime,
  providerId: string,
  delivery: Delivery,
  takeOther: TakeOther,
): Promise<Acknowledgement> {
  const { clock, logger, onActivity, names } = deps.settings;
  const provider = deps.gateway.provider(providerId);
  if (!provider?.webhook) {
    const line = `webhook for a provider that is not set up: if it was, put it in ${names.retiredProviders}`;
    logger.once('warn', { provider: providerId.slice(0, 40) }, line);
    const message = 'No provider with this id takes webhooks here. Check the URL.';
    throw new PayError('unknown_provider', message, 404);
  }
  const started = performance.now();
  let result = 'ignored';
  try {
    const notices = await provider.webhook(delivery, clock());
    const known = await applyAll(notices, (each) => applyOne(deps, provider, each, takeOther));
    if (known) deps.gateway.noteWebhook(providerId);
    if (notices.length > 0) result = known ? 'accepted' : 'unknown_reference';
    else {
      const line =
        "webhook not followed: if it is about a payment of this shop, see the provider's dashboard";
      logger.once('warn', { provider: providerId, kind: kindOf(delivery) }, line);
    }
    return {
      body: provider.acknowledge?.(delivery) ?? { received: true },
      headers: provider.acknowledgeHeaders?.(delivery, clock()),
    };
  } catch (error) {
    result = error instanceof WebhookError ? error.code : 'error';
    if (error instanceof WebhookError) {
      logger.warn(
        { provider: providerId, code: error.code, error: describeError(error) },
        'webhook refused',
      );
    }
    throw error;
  } finally {
    onActivity({
      type: 'webhook',
      provider: providerId,
      result,
      durationMs: performance.now() - started,
    });
  }
}
