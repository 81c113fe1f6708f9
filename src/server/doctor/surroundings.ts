import { randomUUID } from 'node:crypto';
import type { Provider } from '../../contract/provider.js';
import type { Store } from '../../contract/store.js';
import { within } from '../../common/async.js';
import { proofNote } from './notes.js';
import { fingerprint, SETUP_SENDER } from './receive.js';
import type { SetupCheck } from './types.js';
import { failed, passed, sentenceOf, skipped } from './verdicts.js';

const TIMEOUT_MS = 10_000;
/** Well inside the five minutes after which providers' signed requests and webhooks are stale. */
const MAX_CLOCK_OFFSET_MS = 60_000;
/** Spaced as no serializer would, so that a body that was parsed and written again differs. */
const TEST_BODY = '{ "setup" :  "check" }';
const LOCAL_HOST = /^(localhost|127\.|10\.|192\.168\.|172\.(1[6-9]|2\d|3[01])\.|\[::1\])/;

/** Writes the proof that `checkPublicUrl` then asks for. */
export async function checkStore(store: Store): Promise<SetupCheck> {
  try {
    await within(TIMEOUT_MS, proofNote(store).write(randomUUID()), () => {
      throw new Error(`It did not answer in ${TIMEOUT_MS / 1000} s`);
    });
  } catch (error) {
    const fix = 'Check that it has room, is not locked or read-only, and lets this user write.';
    return failed('store', `A write failed. ${sentenceOf(error)} ${fix}`);
  }
  return store.writeNote
    ? passed('store', 'Takes writes.')
    : skipped('store', 'it has no writeNote, and any other write would leave an order behind.');
}

function explainRefusal(status: number, code: unknown): string {
  if (code === 'body_already_read') {
    return 'Middleware reads the body first. Mount the payment routes before express.json().';
  }
  if (code === 'unknown_provider') return 'An older version of the server runs there. Restart it.';
  if (status < 300) return 'That is not the payment server. Correct the URL, or the proxy.';
  if (status < 400) return 'Providers follow no redirect. Give the URL that it leads to.';
  if ([401, 403, 419].includes(status)) {
    return 'Let /webhooks/ through without a login, a CSRF token or a bot challenge.';
  }
  if (status < 500) return 'Mount the payment routes at this path, or correct the URL.';
  return 'Check that the server is running behind its proxy, and read its log.';
}

/** Posts to the webhook route as a provider would, and sees whose store answers. */
export async function checkPublicUrl(
  publicUrl: string,
  store: Store,
  hasProof: boolean,
): Promise<SetupCheck> {
  const name = 'publicUrl';
  const url = `${publicUrl}/webhooks/${SETUP_SENDER}`;
  // Another check may replace the proof meanwhile, and its own is just as fresh.
  const readProof = (): Promise<string | undefined> | undefined =>
    hasProof ? proofNote(store).read().catch(String) : undefined;
  const before = await readProof();
  let response: Response;
  try {
    response = await fetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: TEST_BODY,
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    });
  } catch (error) {
    const { name: kind, cause } = error as Error & { cause?: { code?: string } };
    const fix = 'Start the server, and check the URL, its DNS, its certificate and the proxy.';
    return failed(name, `${publicUrl} could not be reached (${cause?.code ?? kind}). ${fix}`);
  }
  const answer = Object(await response.json().catch(() => undefined)) as {
    store?: unknown;
    body?: unknown;
    error?: { code?: unknown };
  };
  if (!response.ok || typeof answer.store !== 'string') {
    const fix = explainRefusal(response.status, answer.error?.code);
    return failed(name, `POST ${url} answered ${response.status}. ${fix}`);
  }
  if (answer.body !== fingerprint(TEST_BODY)) {
    const fix = 'Hand the raw body to the payment routes.';
    return failed(name, `A webhook's body is changed on the way, which breaks signatures. ${fix}`);
  }
  if (!hasProof) return skipped(name, 'a payment server answers, but only a write shows whose.');
  if (![before, await readProof()].some((proof) => proof && fingerprint(proof) === answer.store)) {
    const fix = 'Correct the URL, or give both the same database.';
    return failed(name, `${publicUrl} leads to a payment server with another store. ${fix}`);
  }
  const local = LOCAL_HOST.test(new URL(publicUrl).hostname);
  const caveat = local ? ' It is a local address, which no real provider can reach.' : '';
  return passed(name, `${publicUrl} leads to a server on this store.${caveat}`);
}

/** A sentence for each provider whose webhooks would not reach this port. */
export function portWarnings(publicUrl: string, providers: Provider[]): string[] {
  const port = Number(new URL(publicUrl).port);
  return providers.flatMap(({ id, webhookPorts: ports }) =>
    port && ports && !ports.includes(port)
      ? `Note that ${id} sends webhooks only to port ${ports.join(' or ')}, and this is ${port}.`
      : [],
  );
}

/** `offsets` has, for each provider, by how many ms our clock was ahead of its `Date` header. */
export function checkClock(offsets: Map<string, number>): SetupCheck {
  // If any provider agrees with us, another that does not is wrong itself.
  const [nearest] = [...offsets].sort(([, a], [, b]) => Math.abs(a) - Math.abs(b));
  if (!nearest) return skipped('clock', 'no provider told the time.');
  const [provider, offset] = nearest;
  const seconds = Math.round(Math.abs(offset) / 1000);
  if (Math.abs(offset) <= MAX_CLOCK_OFFSET_MS) {
    return passed('clock', `Within ${Math.max(seconds, 1)} s of ${provider}'s.`);
  }
  return failed(
    'clock',
    `It is ${seconds} s ${offset > 0 ? 'ahead of' : 'behind'} ${provider}'s, so payments expire ` +
      'at the wrong time and signatures go stale. Turn on time synchronization (NTP).',
  );
}
