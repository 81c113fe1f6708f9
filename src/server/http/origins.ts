import { PayError } from '../../protocol/errors.js';
import type { Settings } from '../options.js';
import type { Incoming, Reply } from './exchange.js';

/** Which pages may call the routes: the server's own, and those in `allowedOrigins`. */
export class Origins {
  private readonly publicOrigin: string;

  constructor(private readonly settings: Pick<Settings, 'allowedOrigins' | 'publicUrl' | 'names'>) {
    this.publicOrigin = new URL(settings.publicUrl).origin;
  }

  /** Without these headers a browser does not show the answer to a page of another origin. */
  share({ headers }: Reply, incoming: Incoming): void {
    const origin = incoming.headers.get('origin');
    if (!this.isListed(origin) || headers['access-control-allow-origin']) return;
    headers['access-control-allow-origin'] = origin;
    // A service worker heeds only a `Vary` that it may read.
    headers['access-control-expose-headers'] = 'retry-after, vary';
    headers.vary = headers.vary ? `origin, ${headers.vary}` : 'origin';
  }

  preflight(incoming: Incoming): Reply {
    if (!this.isListed(incoming.headers.get('origin'))) throw this.notAllowed();
    const headers = {
      'access-control-allow-methods': 'GET, POST',
      'access-control-allow-headers': 'authorization, content-type, pay-start',
      'access-control-max-age': '7200',
    };
    return { status: 204, headers };
  }

  /**
   * Does the preflight's job for a request that needs none. An own page that cannot be told from a
   * foreign one can read the refusal, and sends its token in the header instead.
   */
  refuseForeign({ headers }: Incoming): void {
    const origin = headers.get('origin');
    if (origin && !this.isListed(origin) && !this.isOwn(origin, headers)) throw this.notAllowed();
  }

  private isListed(origin: string | null): origin is string {
    const { allowedOrigins } = this.settings;
    return !!origin && (allowedOrigins.includes(origin) || allowedOrigins.includes('*'));
  }

  private notAllowed(): PayError {
    const message = `This page's origin may not call the payment routes. Add it to ${this.settings.names.allowedOrigins}.`;
    return new PayError('origin_not_allowed', message, 403, undefined, {
      option: 'allowedOrigins',
    });
  }

  private isOwn(origin: string, headers: Incoming['headers']): boolean {
    // The browser's own word, whatever proxies did to the host. Plain HTTP and old Safari lack it.
    const site = headers.get('sec-fetch-site');
    if (site) return site === 'same-origin';
    if (origin === this.publicOrigin) return true;
    if (!URL.canParse(origin)) return false;
    const hosts = [headers.get('host'), headers.get('x-forwarded-host')?.split(',')[0]];
    return hosts.some((host) => host?.trim().toLowerCase() === new URL(origin).host);
  }
}
