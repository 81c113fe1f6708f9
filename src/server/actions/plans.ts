import { randomBytes } from 'node:crypto';
import { SECOND } from '../../common/time.js';
import { barePhone } from '../../protocol/phone.js';
import type { AttemptDetails } from '../../protocol/view.js';
import type { AttemptPlan } from '../rules/admission.js';
import type { SessionRecord } from '../rules/model.js';
import { digest, makeReference, seriesOf } from '../rules/references.js';
import type { Candidate } from '../runtime/candidates.js';
import type { Runtime } from '../runtime/runtime.js';

const DEFAULT_CHECK_INTERVAL_MS = 5 * SECOND;
/** Time to store a provider's reply, on top of the call's own time-out. */
const REPLY_MARGIN_MS = 2 * SECOND;

function willSave(session: SessionRecord, { offer }: Candidate, details: AttemptDetails): boolean {
  if (offer.saves !== 'optional') return offer.saves === 'always';
  return session.save === 'forced' || (session.save === 'optional' && details.save === true);
}

/** The same for `0812…` and `+62 812…`, and too short to give the number away. */
function phoneKeyOf(session: SessionRecord, phone: string = ''): string {
  return digest(
    session.id,
    barePhone(phone)
      .replace(/\D/g, '')
      .replace(/^(620?|0)/, ''),
  ).slice(0, 5);
}

/** What is stored of an attempt on this candidate, before its provider is called. */
export function planAttempt(
  { settings, livemodeOf }: Pick<Runtime, 'settings' | 'livemodeOf'>,
  orderId: string,
  session: SessionRecord,
  candidate: Candidate,
  details: AttemptDetails = {},
): AttemptPlan {
  const { provider, offer, saved } = candidate;
  const widget = offer.needs === 'token' && !details.token;
  return {
    reference: makeReference(seriesOf(orderId, session.id), offer, randomBytes(5).toString('hex')),
    provider: provider.id,
    livemode: livemodeOf(provider.id),
    method: candidate.method,
    offer,
    state: widget ? 'preparing' : offer.debits ? 'charging' : 'opening',
    save: willSave(session, candidate, details),
    saved: saved && { token: saved.token, label: saved.label, data: saved.data },
    phoneKey: offer.needs === 'phone' ? phoneKeyOf(session, details.phone) : undefined,
    checkIntervalMs: provider.limits?.checkIntervalMs ?? DEFAULT_CHECK_INTERVAL_MS,
    sparse: provider.limits?.sparseChecks ? { checks: 0 } : undefined,
    replyWithinMs: settings.limits.providerTimeoutMs + REPLY_MARGIN_MS,
  };
}
