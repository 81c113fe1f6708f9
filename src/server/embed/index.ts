import { PayError } from '../../protocol/errors.js';
import type { SessionView } from '../../protocol/view.js';
import type { EarlyStart } from '../actions/early-start.js';
import { readId } from '../actions/inputs/calls.js';
import { tokenOf, visitOf, type Visit } from '../actions/tokens.js';
import type { SessionSnapshot } from '../runtime/orders.js';
import type { Runtime } from '../runtime/runtime.js';
import { drawn, loadDrawing, scriptTags } from './element-tags.js';
import { readEmbedOptions, type EmbedOptions } from './options.js';
import { tag, write } from './ssr/markup.js';

/** Writes the HTML of a whole checkout. */
export class Embedder {
  constructor(
    private readonly deps: Runtime,
    private readonly earlyStart: EarlyStart,
  ) {}

  async html(id: string, given?: EmbedOptions): Promise<string> {
    const options = readEmbedOptions(given);
    const found = await this.deps.orders.session(readId('id', id));
    const visit = visitOf(found, { sessionId: found.session.id });
    if (options.method && visit.session.status === 'open') {
      await this.refuseUnknown(visit, options.method);
    }
    const view = await this.firstView(visit, options.method);
    const endpoint = (options.endpoint ?? this.deps.settings.publicUrl).replace(/\/+$/, '');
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
    const element = await drawn(checkout, view, options, this.deps.settings.logger);
    return [element, ...scripts].map(write).join('');
  }

  /** The view to draw for a buyer who has just come, with the attempt that needs no tap. */
  async firstView(visit: Visit, method?: string): Promise<SessionView> {
    const { orders, views } = this.deps;
    // A process's first page loads it while the provider is at work. `drawn` reports a failure.
    loadDrawing().catch(() => undefined);
    const hasChanged = await this.earlyStart.forPage(visit, method);
    return views.of(hasChanged ? await orders.session(visit.session.id) : visit, visit.viewer);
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
