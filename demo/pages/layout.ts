import { FLOWS } from '../scenarios/flows.js';
import { PROVIDERS } from '../scenarios/providers.js';
import { FRONTENDS, HOME } from '../scenarios/storefronts.js';
import { LANGUAGES, type Language } from '../words/languages.js';
import { html, type Html } from './html.js';

interface Link {
  name: string;
  path: string;
}

/** Who a page is written for. */
export interface Audience {
  language: Language;
  simulated: boolean;
}

export interface Page {
  title: string;
  /** The link to mark in the menus. */
  path?: string;
  /** Leaves out the choice of provider or flow, where the checkout needs the room. */
  compact?: boolean;
  head?: Html;
  main: Html;
  /** Shown only beside the sandbox. */
  panel?: Html;
}

const SECTIONS = [
  { name: 'Providers', pages: PROVIDERS },
  { name: 'Flows', pages: FLOWS },
];

export const payElementsScripts = (language: Language): Html =>
  html`<script src="/pay-elements.js" defer></script>
    ${language.script && html`<script src="${language.script}" defer></script>`}`;

export const script = (name: string): Html =>
  html`<script src="/scripts/${name}.js" type="module"></script>`;

/** It is painted only once it is parsed to its end, or the panel would push the shop aside. */
export function document({ tag, dir }: Language, title: string, head: Html, body: Html): string {
  return html`<!doctype html>
    <html lang="${tag}" dir="${dir}">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="color-scheme" content="light dark" />
        <title>${title} · pay-elements demo</title>
        <link rel="icon" href="/mark.svg" />
        <link rel="stylesheet" href="/base.css" />
        <link rel="expect" href="#end" blocking="render" />
        ${head}
      </head>
      <body>
        ${body}
        <div id="end" hidden></div>
      </body>
    </html>`.text;
}

const menu = (links: Link[], current?: string): Html[] =>
  links.map(
    ({ name, path }) =>
      html`<a href="${path}" aria-current="${String(path === current)}">${name}</a>`,
  );

const languageSwitch = (current: Language): Html =>
  html`<details class="languages" lang="${current.tag}">
    <summary><span class="unseen">${current.words.language}: </span>${current.name}</summary>
    <div>
      ${LANGUAGES.map(
        ({ tag, name }) =>
          html`<a href="?lang=${tag}" lang="${tag}" aria-current="${String(tag === current.tag)}"
            >${name}</a
          >`,
      )}
    </div>
  </details>`;

export function layout({ language, simulated }: Audience, page: Page): string {
  const { title, path, compact, head, main, panel } = page;
  const section = SECTIONS.find(({ pages }) => pages.some((page) => page.path === path));
  const sections = SECTIONS.map(({ name, pages }) => ({ name, path: pages[0]!.path }));
  const kiosk = { name: 'Kiosk', path: '/kiosk' };
  const staff = { name: 'Staff', path: '/staff' };
  const links = [HOME, ...(simulated ? sections : []), ...FRONTENDS, kiosk, staff];
  return document(
    language,
    title,
    html`<link rel="stylesheet" href="/store.css" /><link
        rel="stylesheet"
        href="/panel.css"
      />${head}`,
    html`<header class="bar" lang="en" dir="ltr">
        <a class="skip" href="#main">Skip to the content</a>
        <a class="product-name" href="/">pay-elements <span>demo</span></a>
        <nav aria-label="Demo">${menu(links, section?.pages[0]?.path ?? path)}</nav>
        ${languageSwitch(language)}
        ${!simulated && html`<p class="real">Connected to your Midtrans account</p>`}
      </header>
      <div class="columns">
        <main id="main" tabindex="-1">
          ${section && !compact && html`<nav class="switch" lang="en" aria-label="${section.name}">${menu(section.pages, path)}</nav>`}
          ${main}
        </main>
        ${simulated && panel}
      </div>`,
  );
}

export const brand = html`<p class="brand">
  <img src="/mark.svg" alt="" width="32" height="32" />Toko Sandbox
</p>`;

export function problemPage(message: string, audience: Audience): string {
  const { words } = audience.language;
  return layout(audience, {
    title: words.problem,
    main: html`${brand}
      <h1>${words.problem}</h1>
      <p class="lead" dir="auto">${message}</p>
      <p><a class="button" href="/">${words.backToShop}</a></p>`,
  });
}
