import type { SessionView } from '../protocol/view.js';
import { check, numbered } from './intake.js';
import type { PayConnection, PayState } from './types.js';

/** A session with no server behind it: it is whatever view the page has set last. */
export class GivenView implements PayConnection {
  state: PayState = { connection: 'closed' };
  private readonly listeners = new Set<(state: PayState) => void>();
  private given?: SessionView;
  private clockOffset = 0;

  set(given: SessionView): this {
    if (given === this.given) return this;
    this.given = given;
    const before = this.state.view;
    const { view, flaw } = check(given);
    this.clockOffset = (view ? Date.parse(view.serverTime) - Date.now() : this.clockOffset) || 0;
    this.state = { connection: 'closed', view: view ? numbered(view, before) : before, flaw };
    this.listeners.forEach((listener) => listener(this.state));
    return this;
  }

  subscribe(listener: (state: PayState) => void): () => void {
    this.listeners.add(listener);
    return () => void this.listeners.delete(listener);
  }

  /** The page hears of the buyer's choice by `pay-select`, and answers with another view. */
  async start(): Promise<void> {}

  async refresh(): Promise<void> {}

  now(): number {
    return Date.now() + this.clockOffset;
  }
}
