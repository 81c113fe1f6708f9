import type { RateLimit } from '../../common/rate-limit.js';
import { PayError } from '../../protocol/errors.js';
import type { Checkout } from '../actions/checkout.js';
import { DisplayTokens } from '../actions/display-tokens.js';
import { Displays, type Screen } from '../actions/displays.js';
import { readAttemptInput } from '../actions/inputs/calls.js';
import { noteShown, topicOf } from '../rules/displays.js';
import { currentAttempt, sessionIn } from '../rules/selectors.js';
import type { Snapshot } from '../runtime/order-writer.js';
import type { Runtime } from '../runtime/runtime.js';
import { jsonReply, streamReply, type Reply } from './exchange.js';
import { invalidToken, type TokenCall } from './token-calls.js';

export type SessionCall = 'view' | 'stream' | 'start' | 'refresh' | 'shown';

/** The session's routes as a display's token gets them: for whichever sale is on that display. */
export class DisplayCalls {
  private readonly tokens: DisplayTokens;
  private readonly displays: Displays;

  constructor(
    private readonly deps: Runtime,
    private readonly checkout: Checkout,
    private readonly rateLimit: RateLimit,
  ) {
    this.tokens = new DisplayTokens(deps);
    this.displays = new Displays(deps);
  }

  async answer(name: SessionCall, call: TokenCall, origin?: string): Promise<Reply> {
    const { displays, rateLimit } = this;
    rateLimit.refuseIfSpent(call.token);
    const display = await this.tokens.read(call.token);
    if (!display) throw invalidToken(call, 'displayToken');
    rateLimit.spend(call.token);
    if (name === 'stream') return this.stream(display, call.token);

    const screen = await displays.screenOf(display);
    const changed = await this.change(name, screen, call, origin);
    return jsonReply(
      await displays.viewOf(changed ? displays.screenWith(screen, changed) : screen),
    );
  }

  /** The token is looked at after each read, so that one which was rotated learns nothing more. */
  private stream(display: string, token: string): Reply {
    const { displays, tokens } = this;
    return streamReply(
      this.deps.streams.open(topicOf(display), async () => {
        const view = await displays.viewOf(await displays.screenOf(display));
        return (await tokens.read(token)) ? view : undefined;
      }),
    );
  }

  private async change(
    name: SessionCall,
    { sale }: Screen,
    { body, incoming }: TokenCall,
    origin?: string,
  ): Promise<Snapshot | undefined> {
    const { orders, worker } = this.deps;
    const fields = name === 'start' || name === 'shown' ? (body ?? (await incoming.json())) : {};
    const { seen = sale?.session.id } = Object(fields);
    if (name === 'start') {
      const input = readAttemptInput(fields);
      if (sale && seen === sale.session.id) return this.checkout.start(sale, input, { origin });
      throw new PayError('session_closed', 'That sale is not on this display.', 409);
    }
    if (!sale) return undefined;
    const attempt = currentAttempt(sale.session);
    if (name === 'refresh' && attempt) return this.checkout.refresh(sale, attempt.reference);
    if (name !== 'shown' || seen !== sale.session.id) return orders.noteWatched(sale);
    const noted = await worker.change(sale.stored, (draft) =>
      noteShown(draft, sessionIn(draft.order, seen)),
    );
    return orders.noteWatched(noted);
  }
}
