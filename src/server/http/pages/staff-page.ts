import { staffWords } from '../../../locales/staff/index.js';
import { tag, write } from '../../embed/ssr/markup.js';
import type { Settings } from '../../options.js';
import { scriptFiles } from '../../scripts/files.js';
import type { Route } from '../router.js';
import { frameFor, htmlReply, newNonce } from './page.js';

const STYLE = `
:root { color-scheme: light dark; background: #f3f5f9; font: 1rem/1.4 system-ui, sans-serif }
@media (prefers-color-scheme: dark) { :root { background: #0c1017 } }
body { max-width: 64rem; margin: 0 auto; padding: min(2rem, 2vw) }
h1 { position: absolute; width: 1px; height: 1px; overflow: hidden; clip-path: inset(50%) }`;

/** Whatever a chat app has stuck to the link's end is left out. */
const SCRIPT = `
const show = () => document.querySelector('pay-payments').setAttribute('token', (/pst_\\w+/.exec(location.hash) || ['none'])[0]);
show();
addEventListener('hashchange', show);`;

/** The staff's page, for the token after its `#`. */
export const staffPageRoute = (settings: Settings): Route => ({
  methods: ['GET', 'HEAD'],
  path: '/staff',
  async handle(incoming) {
    const frame = frameFor(settings, incoming);
    const { lang, words } = staffWords(frame.language.tag);
    const nonce = newNonce();
    const src = frame.base + (await scriptFiles()).get('pay-elements.payments.js')!.path;
    const title = write([words.title, frame.merchant?.name].filter(Boolean).join(' · '));
    const body = `<!doctype html>
<html lang="${lang}">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title>
<link rel="icon" href="data:,">
<style nonce="${nonce}">${STYLE}</style>
${write(tag('script', { src, defer: '', nonce }))}
<main><h1>${title}</h1>${write(tag('pay-payments', { endpoint: `${frame.base}/`, theme: 'auto' }))}</main>
<noscript>${words.needsScript}</noscript>
<script nonce="${nonce}">{${SCRIPT}}</script>
</html>`;
    return htmlReply(frame, body, { nonce });
  },
});
