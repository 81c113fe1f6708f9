import type { ReactiveElement } from 'lit';
import type { PayConnection, PayState } from '../../client/types.js';
import type { AttemptDetails, MethodView, SessionView } from '../../protocol/view.js';
import { isInView } from '../base/attention.js';
import { NO_SESSION } from './context.js';
import { dispatchOnAll } from './dispatch.js';
import { eventAnnouncer, type Emit, type Trouble } from './events.js';
import { chooseScreen, type Screen, type Situation } from './screen.js';
import { displayOf, hasLiveAttempt, type Display, type Phase } from './phase.js';

export type Duty = 'checkout' | 'session' | 'picker' | 'status' | 'action';

interface Role {
  duty: Duty;
  display?: Display;
}

/** The last look at the server when a countdown reaches zero. */
interface LastLook {
  deadline: number;
  done?: boolean;
}

/** A page may fetch its token first, so it is given this long. */
const SESSION_WITHIN_MS = 5000;

const sessions = new WeakMap<PayConnection, SharedSession>();

export function shareSession(connection: PayConnection): SharedSession {
  if (!sessions.has(connection)) sessions.set(connection, new SharedSession(connection));
  return sessions.get(connection)!;
}

/** What the elements on one connection have in common: one screen, one clock, one set of events. */
export class SharedSession {
  screen: Screen = chooseScreen({ state: NO_SESSION, now: 0 });
  /** Milliseconds left to pay the live attempt. */
  timeLeft = 0;
  /** The next element to show a screen's heading takes the focus. */
  wantsFocus = false;
  /** The next element to show a screen's heading brings it into view. */
  wantsView = false;
  /** Counts the buyer's requests, so that the same answer to another one is announced again. */
  turn = 0;
  /** A passing remark for the live region. */
  remark?: string;
  /** The element that also shows the remark on screen. */
  remarkShownBy?: ReactiveElement;
  /** What was last asked for from this page. */
  asked?: { method: string; details?: AttemptDetails };

  private members = new Map<ReactiveElement, Role>();
  private ready = false;
  private unsubscribe?: () => void;
  private timer?: ReturnType<typeof setTimeout>;
  private autoStarted = false;
  private changing = false;
  private missing = false;
  private wasOffline = false;
  /** It holds for the stray money that the buyer saw, and not for more that comes later. */
  private repaying?: { stage: Situation['repay']; strays: string };
  private trouble?: { attemptId?: string; reason: Trouble };
  private lastLook?: LastLook;
  private sessionId?: string;
  private showing?: string;

  constructor(readonly connection: PayConnection) {}

  get state(): PayState {
    return this.connection.state;
  }

  get view(): SessionView | undefined {
    return this.state.view;
  }

  get phase(): Phase {
    return this.screen.phase;
  }

  get method(): MethodView | undefined {
    return this.screen.method;
  }

  private get strays(): string {
    return JSON.stringify(this.view?.strayPayments);
  }

  get elements(): ReactiveElement[] {
    return [...this.members.keys()];
  }

  /** Which kind of element shows the method. */
  get display(): Display | undefined {
    const { method, phase } = this;
    const type = phase === 'action' ? this.view!.attempt!.action!.type : undefined;
    // Any method may open as a hosted page. With no <pay-redirect>, its own element has the link.
    const staysWithMethod =
      type === 'redirect' &&
      ![...this.members.values()].some(
        ({ duty, display }) => duty === 'checkout' || display === 'other',
      );
    return method && displayOf(staysWithMethod ? method.kind : (type ?? method.kind));
  }

  /** The first element with one of these duties, trying them in order. */
  first(...duties: Duty[]): ReactiveElement | undefined {
    for (const wanted of duties) {
      for (const [member, { duty }] of this.members) if (duty === wanted) return member;
    }
  }

  join(member: ReactiveElement, role: Role): void {
    this.members.set(member, role);
    this.unsubscribe ??= this.connection.subscribe(this.sync);
    this.advance();
    // Events wait until the elements around this one have joined too.
    queueMicrotask(this.sync);
  }

  leave(member: ReactiveElement): void {
    this.members.delete(member);
    // Later, since it is often another member's update that takes this one away.
    queueMicrotask(() => this.redraw());
    if (this.members.size) return;
    clearTimeout(this.timer);
    this.unsubscribe?.();
    this.unsubscribe = undefined;
  }

  readonly emit: Emit = (name, detail) => {
    const init = { detail, bubbles: true, composed: true, cancelable: name === 'pay-navigate' };
    return dispatchOnAll(this.elements, name, init);
  };

  start(method: string, details?: AttemptDetails): Promise<void> {
    this.asked = { method, details };
    this.turn += 1;
    this.remark = undefined;
    this.changing = false;
    this.trouble = undefined;
    const started = this.connection.start(method, details);
    this.sync();
    return started;
  }

  /** Tells the page which method the buyer picked. */
  select(method: string): void {
    this.emit('pay-select', { view: this.view!, method });
  }

  /** Starts once, and only on the server's fresh word that no attempt would be replaced. */
  autoStart(method: string): void {
    const { view, connection, starting } = this.state;
    const heard = connection === 'live' || connection === 'polling';
    if (this.autoStarted || !view || !heard || starting || this.screen.standsAlone) return;
    this.autoStarted = true;
    // A sale that is put back on a display had its code stopped when it left.
    const isPutBack = this.showing && view.attempt?.status === 'canceled';
    const isUntried = this.phase === 'choose' || view.attempt?.method !== method || isPutBack;
    if (isUntried && !hasLiveAttempt(view)) void this.start(method);
  }

  setChanging(changing: boolean): void {
    this.changing = changing;
    this.wantsFocus = true;
    this.redraw();
  }

  setRepay(stage: Situation['repay']): void {
    this.repaying = { stage, strays: this.strays };
    this.autoStarted = false;
    this.setChanging(false);
  }

  say(remark?: string, shownBy?: ReactiveElement): void {
    if (remark) this.turn += 1;
    this.remark = remark;
    this.remarkShownBy = shownBy;
    this.redraw();
  }

  reportTrouble(reason: Trouble, message: string): void {
    if (this.trouble) return;
    this.trouble = { attemptId: this.view?.attempt?.id, reason };
    // Later, since the trouble may have come to light in the middle of an update.
    queueMicrotask(() => {
      this.sync();
      this.emit('pay-error', { code: reason, message });
    });
  }

  private announce = eventAnnouncer(this.emit);

  private sync = (): void => {
    if (!this.members.size) return;
    this.redraw();
    this.announce(this.state, this.phase === 'expired');
    // After the updates that were just asked for, and those of the elements inside them.
    if (this.view && !this.ready) setTimeout(this.announceReady);
  };

  private announceReady = (): void => {
    const { view } = this;
    if (this.ready || !view || !this.members.size) return;
    this.ready = true;
    this.emit('pay-ready', { view });
  };

  redraw(): void {
    if (this.members.size) this.advance();
    this.members.forEach((_, member) => member.requestUpdate());
  }

  private situation(): Situation {
    const { state, changing, missing, lastLook, repaying } = this;
    return {
      state,
      now: this.connection.now(),
      trouble: this.trouble?.reason,
      lookedAfter: lastLook?.done ? lastLook.deadline : undefined,
      repay: repaying?.strays === this.strays ? repaying?.stage : undefined,
      till: this.elements.some((element) => (element as { kiosk?: boolean }).kiosk),
      hasPicker: !!this.first('picker'),
      asked: this.asked?.method,
      changing,
      missing,
    };
  }

  /** Takes the screen for this moment, and sets off what follows from it. */
  private advance(): void {
    const { state, view, phase: before } = this;
    const offline = state.connection === 'offline';
    // A start or a last look that the network swallowed is made again once it is back.
    if (offline && !view?.attempt) this.autoStarted = false;
    if (offline) this.lastLook = undefined;
    // What the buyer chose or agreed to was for the session that has been replaced.
    if ((this.sessionId && this.sessionId !== view?.id) || this.showing !== state.showing) {
      this.autoStarted = this.changing = false;
      this.repaying = this.asked = undefined;
    }
    // Each of a display's sales has events of its own.
    if (this.showing !== state.showing) {
      this.announce = eventAnnouncer(this.emit);
      this.ready = false;
    }
    this.sessionId = view?.id;
    this.showing = state.showing;
    if (this.trouble?.attemptId !== view?.attempt?.id) this.trouble = undefined;

    const situation = this.situation();
    const { phase, deadline } = (this.screen = chooseScreen(situation));
    if (phase !== before || offline !== this.wasOffline) this.remark = undefined;
    if (phase !== before && before !== 'loading') this.wantsView = this.elements.some(isInView);
    this.wasOffline = offline;

    clearTimeout(this.timer);
    if (state === NO_SESSION && !this.missing) {
      this.timer = setTimeout(this.giveUp, SESSION_WITHIN_MS);
    }
    if (deadline === undefined) return;
    this.timeLeft = deadline - situation.now;
    // Just after the next whole second, and never in a tight loop if a mock's clock stands still.
    this.timer = setTimeout(this.sync, Math.max((this.timeLeft % 1000) + 10 || 0, 250));
    if (this.timeLeft <= 0 && !offline) this.takeLastLook(deadline);
  }

  private giveUp = (): void => {
    this.missing = true;
    this.redraw();
  };

  private takeLastLook(deadline: number): void {
    if (this.lastLook?.deadline === deadline) return;
    const look: LastLook = (this.lastLook = { deadline });
    void Promise.resolve()
      .then(() => this.connection.refresh())
      .then(() => {
        look.done = true;
        this.sync();
      });
  }
}
