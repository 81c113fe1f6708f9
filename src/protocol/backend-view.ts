import type { AttemptView, MethodView, SessionView } from './view.js';

// The source of view.schema.json: a view as any backend may write it, with its defaults left out.

export interface BackendMethod extends Partial<MethodView> {
  id: string;
}

export interface BackendAttempt extends Partial<AttemptView> {
  method: string;
}

/** All that a browser may know of a session. */
export interface BackendView extends Partial<Omit<SessionView, 'methods' | 'attempt'>> {
  status: SessionView['status'];
  /**
   * A decimal string in major units.
   * @pattern ^\d+(\.\d+)?$
   */
  amount: string;
  /** @pattern ^[A-Z]{3}$ */
  currency: string;
  methods?: BackendMethod[];
  attempt?: BackendAttempt;
}
