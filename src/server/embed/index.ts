import { PayError } from '../../protocol/errors.js';
import type { SessionView } from '../../protocol/view.js';
import type { EarlyStart } from '../actions/early-start.js';
import type { Merchant } from '../actions/merchant.js';
import { tokenOf } from '../actions/tokens.js';
import { describeError } from '../log.js';
import type { SessionSnapshot } from '../runtime/orders.js';
import type { Runtime } from '../runtime/runtime.js';
import { scriptFiles } from '../scripts/files.js';
import { readEmbedOptions, type EmbedOptions } from './options.js';
import { tag, write, type Tag } from './still/markup.js';

type Needs = Pick<Runtime, 'settings' | 'router' | 'views'>;
type LitGlobals = { litIssuedWarnings?: Set<string> };

/** It brings Lit and the elements, which a server that never embeds need not load. */
function loadDrawing(): Promise<typeof import('./still/index.js')> {
  // Next.js bundles one Lit for server components and one for the rest, and the two never meet.
  ((globalThis as LitGlobals).litIssuedWarnings ??= new Set()).add('multiple-versions');
  return import('./still/index.js');
}

/** The language's script comes first, so that the element never draws without it. */
async function scriptTags(endpoint: string, { lang, nonce }: EmbedOptions): Promise<Tag[]> {
  const files = await scriptFiles();
  const base = lang?.split('-')[0];
  const language = [...files.values()].filter(
    ({ name }) => base && /^pay-elements\.([a-z]{2,3})(-\w+)?\.js$/.exec(name)?.[1] === base,
  );
  return [...language, files.get('pay-elements.js')!].map(({ path }) =>
    tag('script', { src: endpoint + path, defer: '', nonce }),
  );
}

/** Writes the HTML of a whole checkout. */
export class Embedder {
  constructor(
    private readonly needs: Needs,
    private readonly merchant: Merchant,
    private readonly earlyStart: EarlyStart,
  ) {}

  async html(id: string, given?: EmbedOptions): Promise<string> {
    const options = readEmbedOptions(given);
    const { settings, views } = this.needs;
    let found = await this.merchant.session(id);
    // A process's first page loads it while the provider is at work. `draw` reports a failure.
    loadDrawing().catch(() => undefined);
    if (found.session.status === 'open') {
      if (options.method) await this.refuseUnknown(found, options.method);
      if (await this.earlyStart.forPage(found, options.method))
        found = await this.merchant.session(id);
    }

    const view = await views.of(found, found.session.id);
    const endpoint = (options.endpoint ?? settings.publicUrl).replace(/\/+$/, '');
    const checkout = tag('pay-checkout', {
      token: tokenOf(found.session),
      endpoint,
      lang: options.lang,
      theme: options.theme,
      kiosk: options.kiosk ? '' : undefined,
      // `checkoutKey` in the elements reads up to here.
      status: view.status,
      view: JSON.stringify(view),
    });
    const scripts = await scriptTags(endpoint, options);
    return [await this.draw(checkout, view, options), ...scripts].map(write).join('');
  }

  /** A method that is only ruled out or down for now is no mistake: the buyer gets the others. */
  private async refuseUnknown({ session }: SessionSnapshot, method: string): Promise<void> {
    const { router } = this.needs;
    const { methods, ruledOut = [] } = await router.picker(session);
    const known = [
      ...[...methods, ...ruledOut].map(({ id }) => id),
      ...(await router.offered(session)).map((route) => route.method),
      ...session.attempts.map((attempt) => attempt.method),
      ...(session.methods ?? []),
    ];
    if (known.includes(method)) return;
    const offered = methods.map(({ id }) => id).join(', ') || 'none';
    const message = `embed: method: ${JSON.stringify(method)} is not one of this session's: ${offered}.`;
    throw new PayError('unknown_method', message);
  }

  /** The drawing only saves time, so the sale goes on without it. */
  private async draw(
    checkout: Tag,
    view: SessionView,
    { lang, nonce }: EmbedOptions,
  ): Promise<Tag> {
    try {
      const { drawCheckout, directionOf } = await loadDrawing();
      const attributes = { ...checkout.attributes, ...(lang && { dir: directionOf(lang) }) };
      return drawCheckout(view, attributes, nonce);
    } catch (error) {
      const message = 'embed could not draw the step, so it shows only once the script has loaded';
      this.needs.settings.logger.once('warn', { error: describeError(error) }, message);
      return checkout;
    }
  }
}
