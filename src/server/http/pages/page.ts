import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import type { MerchantView } from '../../../protocol/view.js';
import { scriptTags } from '../../embed/element-tags.js';
import { write, type Markup } from '../../embed/ssr/markup.js';
import { acceptedEncodings, type Incoming, type Reply } from '../exchange.js';
import { chooseLanguage, type Language } from '../../../locales/pages.js';
import type { Settings } from '../../options.js';
import { prefixOf } from '../router.js';
import type { PageSources } from '../../../contract/provider.js';
import { PAGE_STYLE } from './page-style.js';
import { contentSecurityPolicy } from './policy.js';

/** Whose page it is, and for whom. */
export interface Frame {
  language: Language;
  merchant?: MerchantView;
  /** The path of `publicUrl`. Links are paths, so a page works under whichever host name reached it. */
  base: string;
  /** The browser takes gzip. */
  compresses: boolean;
}

export interface Page {
  status?: number;
  /** Given where the content needs it too. */
  nonce?: string;
  content: Markup[];
  /** What a chat app shows of the page, beside the shop's name. */
  preview?: { title: string; description: string };
  /** A page without one loads no script at all. */
  inlineScript?: string;
  widgets?: PageSources[];
  pictures?: PageSources;
  /** Only for a page with nothing on it that moves money. */
  isFramable?: boolean;
}

/** For `placeholder`. Apart, and in ES5, so that it runs in a browser where nothing else does. */
const PLACEHOLDER_SCRIPT = `
addEventListener('DOMContentLoaded', function () { document.body.className = 'settled' });
addEventListener('click', function (event) { if (event.target.id === 'reload') location.reload() });`;

const PRIVATE = { 'cache-control': 'no-store', 'referrer-policy': 'no-referrer' };

/** Also where an app that escaped the link's `#` escaped its query too. */
const ASKED_LANGUAGE = /(?:[?&]|%3F|%26)lang(?:=|%3D)([a-z]+)/i;

export const askedLanguage = ({ target }: Incoming): string | undefined =>
  ASKED_LANGUAGE.exec(target)?.[1];

export function frameFor({ merchant, publicUrl }: Settings, incoming: Incoming): Frame {
  const language = chooseLanguage(askedLanguage(incoming), incoming.headers.get('accept-language'));
  const compresses = acceptedEncodings(incoming).includes('gzip');
  return { language, merchant, base: prefixOf(publicUrl), compresses };
}

export const newNonce = (): string => randomBytes(16).toString('base64');

export const redirectReply = (location: string): Reply => ({
  status: 303,
  headers: { ...PRIVATE, location },
});

/** The frame that all the server's pages share. */
export async function pageReply(frame: Frame, page: Page): Promise<Reply> {
  const { language, merchant, base } = frame;
  const { nonce = newNonce(), inlineScript } = page;
  const { preview = { title: language.strings.payment, description: language.preview } } = page;
  const title = write(merchant ? `${preview.title} · ${merchant.name}` : preview.title);
  const scripts = inlineScript ? await scriptTags(base, { lang: language.tag, nonce }) : [];
  const inline = inlineScript ? [PLACEHOLDER_SCRIPT, `{${inlineScript}}`] : [];
  const body = `<!doctype html>
<html lang="${language.tag}" dir="${language.dir}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="theme-color" content="#10254f">
<meta property="og:title" content="${title}">
<meta property="og:description" content="${write(preview.description)}">
<title>${title}</title>
<link rel="icon" href="data:,">
<style nonce="${nonce}">${PAGE_STYLE}</style>
<noscript><style nonce="${nonce}">.loading, .late { display: none }</style></noscript>
${scripts.map(write).join('\n')}
<body>
<main><h1>${language.strings.payment}${merchant ? ` · <bdi>${write(merchant.name)}</bdi>` : ''}</h1>
${page.content.map(write).join('')}
<footer>${language.neverShare}</footer></main>
${inline.map((code) => `<script nonce="${nonce}">${code}</script>`).join('\n')}
</html>`;
  return htmlReply(frame, body, { ...page, nonce });
}

/** A page with the headers that keep it private, and admit only what it needs. */
export function htmlReply(
  frame: Frame,
  body: string,
  page: Omit<Page, 'content'> & { nonce: string },
): Reply {
  const { nonce, status = 200, widgets = [], pictures = {}, isFramable = false } = page;
  const headers = {
    ...PRIVATE,
    'content-type': 'text/html; charset=utf-8',
    'content-security-policy': contentSecurityPolicy(nonce, [...widgets, pictures], isFramable),
    // Widgets check which origin they are in, which a browser may hide under no-referrer.
    ...(widgets.length > 0 && { 'referrer-policy': 'strict-origin' }),
    'x-content-type-options': 'nosniff',
    ...(!isFramable && { 'x-frame-options': 'DENY' }),
    'x-robots-tag': 'noindex',
  };
  if (!frame.compresses) return { status, headers, body };
  // A drawn page would otherwise take a second round trip on a new connection.
  return { status, headers: { ...headers, 'content-encoding': 'gzip' }, bytes: gzipSync(body) };
}
