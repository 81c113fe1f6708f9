import { render, type CSSResult, type TemplateResult } from 'lit';
import { addStyles, detach } from '../base/add-styles.js';
import { html } from '../base/html.js';
import { renderFacts, type Fact } from './facts.js';
import { isHandheld } from './navigation.js';
import { pageStyles, slipStyles } from './print.styles.js';
import type { Scene } from './scene.js';

/** How long a browser may take to begin printing. */
const BEGINS_WITHIN_MS = 1500;

/** What is printed: one narrow column, which suits a sheet and a till roll alike. */
export interface Slip {
  merchant?: string;
  title: string;
  amount?: string;
  body: TemplateResult;
  styles?: CSSResult;
  facts: Fact[];
}

/** Takes the last slip out of its page. */
let removeSlip: (() => void) | undefined;

function renderSlip({ text, session }: Scene, slip: Slip): TemplateResult {
  return html`<article lang=${text.lang} dir=${text.dir} translate="no">
    ${session.view?.livemode === false ? html`<p class="test">${text.t('testMode')}</p>` : ''}
    <h1 dir="auto">${slip.merchant}</h1>
    <p>${slip.title}</p>
    <b dir="auto" .style=${`--_length:${slip.amount?.length ?? 1}`}>${slip.amount}</b>
    ${slip.body}${renderFacts('facts', slip.facts)}
  </article>`;
}

/** In the page itself, with all else hidden in print, since phones do not print a frame alone. */
function placeSlip(scene: Scene, slip: Slip): () => void {
  const page = scene.element.ownerDocument;
  const view = page.defaultView!;
  const holder = page.body.appendChild(page.createElement('pay-slip'));
  const root = holder.attachShadow({ mode: 'open' });
  render(renderSlip(scene, slip), root);
  addStyles(root, `${slip.styles ?? ''}${slipStyles}`);
  const removeStyles = addStyles(page, pageStyles.cssText);

  // A phone fires `afterprint` before it has read the page, so there the next touch ends it.
  const endings = ['pointerdown', 'keydown', ...(isHandheld() ? [] : ['afterprint'])];
  const remove = (): void => {
    endings.forEach((type) => view.removeEventListener(type, remove, true));
    removeStyles();
    detach(holder);
  };
  endings.forEach((type) => view.addEventListener(type, remove, true));
  return remove;
}

/** Resolves to whether printing began. A sandbox or a WebView ignores the call in silence. */
export async function printSlip(scene: Scene, slip: Slip): Promise<boolean> {
  const view = scene.element.ownerDocument.defaultView!;
  removeSlip?.();
  removeSlip = placeSlip(scene, slip);
  const began = await new Promise<boolean>((resolve) => {
    const settle = (event?: Event): void => {
      view.removeEventListener('beforeprint', settle);
      resolve(!!event);
    };
    view.addEventListener('beforeprint', settle);
    view.print?.();
    setTimeout(() => settle(), BEGINS_WITHIN_MS);
  });
  if (!began) scene.tell(scene.text.t('cannotPrint'));
  return began;
}
