import type { MidtransOptions } from '../../providers/midtrans/index.js';
import type { XenditOptions } from '../../providers/xendit/index.js';
import { INLINE, type Sources } from '../../server/http/pages/policy.js';
import type { ConfiguredProvider } from '../config/providers.js';

const XENDIT = 'https://assets.xendit.co';
const GOOGLE = 'https://pay.google.com';

/** A script that the simulator itself serves is a stand-in, and talks to no other host. */
function widget(scriptUrl: string, baseUrl: string | undefined, needs: Sources): Sources {
  const { origin } = new URL(scriptUrl);
  const isStandIn = baseUrl !== undefined && new URL(baseUrl).origin === origin;
  return { 'script-src': [origin], ...(isStandIn ? { 'connect-src': [origin] } : needs) };
}

function googlePay({ googlePay: options, environment, baseUrl }: MidtransOptions): Sources | [] {
  if (!options) return [];
  const hosts = [GOOGLE, ...(environment === 'sandbox' ? ['https://pay.sandbox.google.com'] : [])];
  return widget(options.scriptUrl ?? GOOGLE, baseUrl, {
    // Chrome follows these redirects to find Google Pay's manifest.
    'connect-src': [...hosts, 'https://google.com/pay', 'https://www.google.com/pay'],
    'frame-src': hosts,
    'img-src': ['https://www.gstatic.com'],
    'font-src': ['https://fonts.gstatic.com'],
    'style-src': [INLINE],
  });
}

function xenditComponents({ components, environment, baseUrl }: XenditOptions): Sources | [] {
  if (!components) return [];
  const gateway =
    environment === 'sandbox' ? 'checkout-ui-gateway-prod-dev' : 'checkout-ui-gateway';
  return widget((components !== true && components.scriptUrl) || XENDIT, baseUrl, {
    'connect-src': [`https://${gateway}.xendit.co`],
    // Each card's bank hosts its own 3-D Secure page.
    'frame-src': ['https:'],
    'img-src': [XENDIT],
    'style-src': [INLINE],
  });
}

/** Only widgets need anything: every other method is a code to show or a link to follow. */
export function widgetSources(providers: ConfiguredProvider[]): Sources[] {
  return providers.flatMap(({ provider: { id }, options }) => {
    if (id === 'midtrans') return googlePay(options as MidtransOptions);
    return id === 'xendit' ? xenditComponents(options as XenditOptions) : [];
  });
}

/** A relative address is on the page's own origin, and a `data:` one is admitted anyway. */
export function pictureSources(urls: (string | undefined)[]): Sources {
  const origins = urls.flatMap((url) => {
    if (!url) return [];
    if (!URL.canParse(url)) return "'self'";
    const { origin } = new URL(url);
    return origin === 'null' ? [] : origin;
  });
  return { 'img-src': origins };
}
