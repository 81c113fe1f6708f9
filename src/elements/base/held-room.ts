import type { ReactiveElement } from 'lit';
import type { SharedSession } from '../session/shared-session.js';
import type { Phase } from '../session/phase.js';

/** When a screen gives way to a shorter one by itself, the card shrinks but the page below stays. */
export class HeldRoom {
  private held?: { session: SharedSession; phase: Phase; height: number };

  constructor(private host: ReactiveElement) {}

  /** The pixels to keep. Ask before drawing, while the screen before is still on screen. */
  height(session: SharedSession): number {
    const { phase } = session;
    const { held } = this;
    if (held?.session === session && held.phase === phase) return held.height;
    const startsAfresh = held?.session !== session || held.phase === 'choose';
    const room = startsAfresh ? null : this.host.renderRoot.querySelector('.room');
    this.held = { session, phase, height: room?.getBoundingClientRect().height ?? 0 };
    return this.held.height;
  }
}
