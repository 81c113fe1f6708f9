import { tag, write } from '../../server/embed/ssr/markup.js';
import type { Reply } from '../../server/http/exchange.js';
import { chooseLanguage } from '../../server/http/pages/languages.js';
import { messageCard, placeholder } from '../../server/http/pages/messages.js';
import { pageReply, redirectReply, type Frame } from '../../server/http/pages/page.js';
import type { Config } from '../config/config.js';
import type { Shop } from '../config/shop.js';
import type { Exchange, Route } from '../http/exchange.js';
import { merchantOf } from '../server-options.js';
import { CHECKOUT_SCRIPT, SANDBOX_SCRIPT, TOKEN } from './page-scripts.js';
import { pictureSources, widgetSources } from './policy.js';

type Site = Shop & Pick<Config, 'sandbox' | 'providers'> & { publicUrl: string };

/** Also where the app that escaped the `#` escaped the query too. */
const ASKED_LANGUAGE = /(?:[?&]|%3F|%26)lang(?:=|%3D)([a-z]+)/i;

/** Browsers send a fragment to no server, in a request or in a referrer. */
export const checkoutUrl = (publicUrl: string, token: string): string =>
  `${publicUrl}/checkout#${token}`;

const toResponse = ({ body, status, headers }: Reply): Response =>
  new Response(body, { status, headers });

/** The page that `checkout_url` opens, also after a chat app has had its way with the link. */
export class HostedPages {
  readonly routes: Route[] = [
    {
      methods: ['GET'],
      path: '/checkout',
      handle: async (exchange) =>
        toResponse(this.mend(exchange) ?? (await this.checkout(exchange))),
    },
  ];

  private readonly base: string;

  constructor(private readonly site: Site) {
    this.base = new URL(site.publicUrl).pathname.replace(/\/$/, '');
  }

  readonly brokenLink: Route['handle'] = async (exchange) => {
    const frame = this.frame(exchange);
    const page = { status: 404, content: [messageCard(frame, 'partialLink')] };
    return toResponse(this.mend(exchange) ?? (await pageReply(frame, page)));
  };

  /** Where the `#` was escaped, the token has come to the server. This puts it back behind one. */
  private mend({ request: { url = '' } }: Exchange): Reply | undefined {
    const [token] = TOKEN.exec(url) ?? [];
    const [, lang] = ASKED_LANGUAGE.exec(url) ?? [];
    if (!token) return undefined;
    return redirectReply(`${this.base}/checkout${lang ? `?lang=${lang}` : ''}#${token}`);
  }

  private checkout(exchange: Exchange): Promise<Reply> {
    const { sandbox, providers, shopLogoUrl, logosUrl } = this.site;
    const frame = this.frame(exchange);
    const attributes = { endpoint: `${this.base}/`, theme: 'auto', logos: logosUrl };
    return pageReply(frame, {
      banner: sandbox ? this.sandboxBar() : '',
      content: [
        tag('pay-checkout', attributes, [placeholder(frame)]),
        tag('template', {}, [messageCard(frame, 'partialLink')]),
      ],
      inlineScript: CHECKOUT_SCRIPT + (sandbox ? SANDBOX_SCRIPT : ''),
      widgets: widgetSources(providers),
      pictures: pictureSources([shopLogoUrl, logosUrl]),
    });
  }

  private frame({ request: { url = '', headers } }: Exchange): Frame {
    const language = chooseLanguage(ASKED_LANGUAGE.exec(url)?.[1], headers['accept-language']);
    return { language, merchant: merchantOf(this.site), base: this.base };
  }

  private sandboxBar(): string {
    const button = (act: string, label: string): string =>
      write(tag('button', { value: `${this.base}/sandbox/${act}/`, disabled: '' }, [label]));
    return `<aside lang="en" dir="ltr"><div><b>Sandbox</b>
${button('pay', 'Simulate payment')}${button('fail', 'Decline')}<output></output></div></aside>`;
  }
}
