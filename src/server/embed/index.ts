import { PayError } from '../../protocol/errors.js';
import type { EarlyStart } from '../actions/early-start.js';
import type { Merchant } from '../actions/merchant.js';
import { tokenOf } from '../actions/tokens.js';
import type { SessionSnapshot } from '../runtime/orders.js';
import type { Runtime } from '../runtime/runtime.js';
import { drawn, loadDrawing, scriptTags } from './element-tags.js';
import { readEmbedOptions, type EmbedOptions } from './options.js';
import { tag, write } from './ssr/markup.js';

/** Writes the HTML of a whole checkout. */
export class Embedder {
  constructor(
    private readonly deps: Runtime,
    private readonly merchant: Merchant,
    private readonly earlyStart: EarlyStart,
  ) {}

  async html(id: string, given?: EmbedOptions): Promise<string> {
    const options = readEmbedOptions(given);
    const { settings, views } = this.deps;
    let found = await this.merchant.session(id);
    // A process's first page loads it while the provider is at work. `drawn` reports a failure.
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
      // An empty one would mean the default.
      endpoint: endpoint || '/',
      lang: options.lang,
      theme: options.theme,
      kiosk: options.kiosk ? '' : undefined,
      // `checkoutKey` in the elements reads up to here.
      status: view.status,
      view: JSON.stringify(view),
    });
    const scripts = await scriptTags(endpoint, options);
    return [await drawn(checkout, view, options, settings.logger), ...scripts].map(write).join('');
  }

  /** A method that is only ruled out or down for now is no mistake: the buyer gets the others. */
  private async refuseUnknown({ session }: SessionSnapshot, method: string): Promise<void> {
    const { candidates } = this.deps;
    const { methods, ruledOut = [] } = await candidates.picker(session);
    const known = [
      ...[...methods, ...ruledOut].map(({ id }) => id),
      ...(await candidates.offered(session)).map((candidate) => candidate.method),
      ...session.attempts.map((attempt) => attempt.method),
      ...(session.methods ?? []),
    ];
    if (known.includes(method)) return;
    const offered = methods.map(({ id }) => id).join(', ') || 'none';
    const message = `embed: method: ${JSON.stringify(method)} is not one of this session's: ${offered}.`;
    throw new PayError('unknown_method', message);
  }
}
