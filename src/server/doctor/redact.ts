import { HIDDEN, hidePatterns, hideValues, isWorthHiding } from '../../common/redact.js';
import type { Exchange } from '../../contract/provider.js';
import { PROBE_PREFIX } from './notes.js';
import type { SetupExchange } from './types.js';

// A provider may add a field about the payer at any time, so a value is kept only where the last
// word of its name says that it is harmless. Names and the shape are always kept.

const words = (list: string): Set<string> => new Set(list.split(' '));

const HARMLESS = words(
  'status state code type method channel bank store acquirer issuer currency country amount ' +
    'total price fee quantity at time date timestamp created updated expiry duration unit id ' +
    'reference event object mode env version flow action descriptor reason message messages ' +
    'error errors payments in intent',
);
/** Any of these in a name, or in that of an object around it, outweighs the above. */
const PRIVATE = words(
  'secret key token signature password auth authorization customer payer buyer sender user ' +
    'owner holder account merchant business client billing shipping address phone mobile email ' +
    'card birth ip device name outlet national tax passport identity',
);
const CODES_THAT_PAY = /(payment|bill|biller|approval|postal|zip|qr)code$/;
const PLAIN_HEADERS =
  /^(accept|content-type|date|retry-after|rate-limit-.*|.*-version|(x-)?request-id|x-timestamp)$/;
const PATH_WORD = /^([a-z_.-]+|v\d[\d.]*|b2b|b2b2c)$/;
const OUR_REFERENCE = new RegExp(`^${PROBE_PREFIX}[0-9A-F]+$`);
const MAX_TEXT = 500;

const wordsOf = (name: string): string[] =>
  name
    .replace(/(?<=[a-z])(?=[A-Z])/g, ' ')
    .toLowerCase()
    .match(/[a-z]+/g) ?? [];

function isHarmless(name: string): boolean {
  const parts = wordsOf(name);
  if (parts.includes('status') || parts.includes('amount')) return true;
  return HARMLESS.has(parts.at(-1) ?? '') && !CODES_THAT_PAY.test(parts.join(''));
}

const isPrivateName = (name: string): boolean => wordsOf(name).some((word) => PRIVATE.has(word));

const withoutPatterns = (text: string): string =>
  hidePatterns(text.slice(0, MAX_TEXT), { keepsIds: true });

/** Redacts one provider's exchanges. What was private in one is hidden wherever it comes back. */
export class Redactor {
  private readonly secrets = new Set<string>();

  exchange(exchange: Exchange): Pick<SetupExchange, 'request' | 'reply'> {
    const { method, url, requestHeaders, requestBody, reply } = exchange;
    const { origin, pathname, searchParams } = new URL(url);
    const query = this.json(Object.fromEntries(searchParams)) as Record<string, string>;
    const isForm = /urlencoded/.test(requestHeaders['content-type'] ?? '');
    const pairs = Object.entries(query).map(([name, value]) => `${name}=${value}`);
    // Of a path, only the words and our own reference are kept: an id in it may be an account's.
    const path = pathname.replace(/[^/]+/g, (part) =>
      PATH_WORD.test(part) || OUR_REFERENCE.test(part) ? part : '[id]',
    );
    return this.withoutSecrets({
      request: {
        method,
        url: `${origin}${path}${pairs.length > 0 ? '?' : ''}${pairs.join('&')}`,
        headers: this.headers(Object.entries(requestHeaders)),
        body: this.body(requestBody, isForm),
      },
      reply: reply && {
        status: reply.status,
        headers: this.headers([...reply.headers]),
        body: this.body(reply.body, false),
      },
    });
  }

  /** A copy of parsed JSON. */
  json(value: unknown): unknown {
    return this.withoutSecrets(this.visit(value, '', false));
  }

  private visit(value: unknown, name: string, isPrivate: boolean): unknown {
    if (Array.isArray(value)) return value.map((each) => this.visit(each, name, isPrivate));
    if (typeof value === 'object' && value !== null) {
      return Object.fromEntries(
        Object.entries(value).map(([key, each]) => [
          withoutPatterns(key),
          // As in { amount: { value, currency } }.
          this.visit(each, key === 'value' ? name : key, isPrivate || isPrivateName(key)),
        ]),
      );
    }
    if (typeof value !== 'string' && typeof value !== 'number') return value;
    if (value === '' || OUR_REFERENCE.test(String(value))) return value;
    if (!isPrivate && isHarmless(name)) {
      return typeof value === 'number' ? value : withoutPatterns(value);
    }
    // A customer's type or a token's status is a word that other fields have too.
    if (isPrivate && (!isHarmless(name) || wordsOf(name).includes('id'))) {
      this.remember(String(value), wordsOf(name).includes('name'));
    }
    return typeof value === 'number' ? '[hidden number]' : HIDDEN;
  }

  private headers(entries: [string, string][]): Record<string, string> {
    const hide = (name: string, value: string): string => {
      if (!isPrivateName(name)) return HIDDEN;
      const credential = value.replace(/^(basic|bearer) /i, '');
      const decoded = /^basic /i.test(value) ? Buffer.from(credential, 'base64').toString() : '';
      for (const secret of [credential, ...decoded.split(':')]) this.remember(secret);
      return HIDDEN;
    };
    return Object.fromEntries(
      entries.map(([name, value]) => [
        name,
        PLAIN_HEADERS.test(name.toLowerCase()) ? value : hide(name, value),
      ]),
    );
  }

  private body(text: string | undefined, isForm: boolean): unknown {
    if (!text) return undefined;
    try {
      const parsed: unknown = isForm
        ? Object.fromEntries(new URLSearchParams(text))
        : JSON.parse(text);
      return this.visit(parsed, '', false);
    } catch {
      return `[${text.length} characters that are not JSON]`;
    }
  }

  private remember(secret: string, isName: boolean = false): void {
    const isLongEnough = isName ? secret.length >= 3 : isWorthHiding(secret);
    if (isLongEnough && !OUR_REFERENCE.test(secret)) this.secrets.add(secret);
  }

  private withoutSecrets<Value>(value: Value): Value {
    return JSON.parse(JSON.stringify(value ?? null), (_, each: unknown) =>
      typeof each === 'string' ? hideValues(each, this.secrets) : each,
    ) as Value;
  }
}
