import type { ReactiveElement } from 'lit';
import type { SharedSession } from '../session/shared-session.js';

/** Longer than the gap in a double tap, and shorter than it takes to read a new screen. */
const TAP_GUARD_MS = 500;

export function isInView(element: Element): boolean {
  const { top, bottom } = element.getBoundingClientRect();
  return bottom > 0 && top < element.ownerDocument.defaultView!.innerHeight;
}

/** Leads the focus, the scroll and the finger from one screen of an element to the next. */
export class Attention {
  private layout?: string;
  private guardTimer?: ReturnType<typeof setTimeout>;

  constructor(private readonly host: ReactiveElement) {}

  private get root(): ShadowRoot {
    return this.host.renderRoot as ShadowRoot;
  }

  /** What has just appeared takes no tap, since that tap was meant for what was there before. */
  guardTaps(layout: string): void {
    const style = this.root.querySelector<HTMLElement>('.root')?.style;
    if (!style || layout === this.layout) return;
    this.layout = layout;
    style.pointerEvents = 'none';
    clearTimeout(this.guardTimer);
    this.guardTimer = setTimeout(() => (style.pointerEvents = ''), TAP_GUARD_MS);
  }

  /** Focus follows the buyer's own steps, and is never taken from elsewhere in the page. */
  follow(session: SharedSession, { hadFocus, leads }: { hadFocus: boolean; leads: boolean }): void {
    const { root } = this;
    const heading = leads && root.querySelector<HTMLElement>('.step');
    if (hadFocus && !root.activeElement) {
      session.wantsFocus = true;
      // The element that has the next screen may have drawn it already.
      if (!heading) queueMicrotask(() => session.redraw());
    }
    if (!heading) return;
    if (session.wantsFocus) heading.focus();
    if (session.wantsView && !isInView(heading)) heading.scrollIntoView({ block: 'center' });
    session.wantsFocus = session.wantsView = false;
  }
}
