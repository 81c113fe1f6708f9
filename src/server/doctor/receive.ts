import { claimsMoney } from '../rules/provider-news/cues.js';
import { createHash } from 'node:crypto';
import type { Notice } from '../../contract/provider.js';
import type { Store } from '../../contract/store.js';
import type { Logger } from '../log.js';
import { heardNote, PROBE_PREFIX, probesNote, proofNote } from './notes.js';
import { Redactor } from './redact.js';

// The running server's part in a set-up check.

/** A check posts to this sender's webhook route, as providers do. No provider's id has a `_`. */
export const SETUP_SENDER = '_setup';

const MAX_KEPT_WEBHOOK = 4000;

export const fingerprint = (text: string | Buffer): string =>
  createHash('sha256').update(text).digest('hex');

/** Shows which store this server has, and which bytes reached it. */
export async function answerSetupCheck(
  store: Store,
  body: Buffer,
): Promise<{ store: string; body: string }> {
  return { store: fingerprint((await proofNote(store).read()) ?? ''), body: fingerprint(body) };
}

/** Takes a verified notice that names no attempt, and says whether it was about a probe. */
export async function takeProbeNotice(
  store: Store,
  logger: Logger,
  provider: string,
  notice: Notice,
): Promise<boolean> {
  const { status, aliases = [], hint } = notice;
  const probes = await probesNote(store, provider).read();
  const named = String(notice.reference).slice(0, 100);
  const reference = named.startsWith(PROBE_PREFIX)
    ? named
    : probes?.ids.find(([id]) => id === named || aliases.includes(id))?.[1];
  if (!reference) return false;

  const fields = { provider, reference, status };
  const tellsOfMoney = claimsMoney(notice);
  if (tellsOfMoney && reference !== probes?.toBePaid) {
    logger.warn(fields, "a set-up check's attempt was paid; the money belongs to no order");
    return true;
  }
  if (tellsOfMoney) {
    const webhook = new Redactor().json(notice.raw);
    const fits = JSON.stringify(webhook).length <= MAX_KEPT_WEBHOOK;
    await heardNote(store, provider).write({ reference, hint, webhook: fits ? webhook : '[long]' });
  }
  logger.info(fields, 'webhook about a set-up check');
  return true;
}
