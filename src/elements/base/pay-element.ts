import { ContextConsumer } from '@lit/context';
import type { CSSResultGroup, PropertyDeclarations, PropertyValues, TemplateResult } from 'lit';
import { keyed } from 'lit/directives/keyed.js';
import { connectSession } from '../../client/connect.js';
import { GivenView } from '../../client/given-view.js';
import type { PayConnection, PayState } from '../../client/types.js';
import type { Strings } from '../../locales/en.js';
import type { MethodId } from '../../protocol/methods.js';
import type { AttemptDetails, SessionView } from '../../protocol/view.js';
import { sandboxControls } from '../sandbox/controls.js';
import { renderCaution, renderEnding } from '../screens/ending.js';
import { printSlip, type Slip } from '../screens/print.js';
import { receiptSlip } from '../screens/receipt.js';
import type { Scene } from '../screens/scene.js';
import { NO_SESSION, noConnection, sessionContext } from '../session/context.js';
import { shareSession, type Duty, type SharedSession } from '../session/shared-session.js';
import { isEnding, type Display } from '../session/phase.js';
import { announcement } from './announcement.js';
import { Attention } from './attention.js';
import { baseStyles } from './base.styles.js';
import { FittedAmount } from './fitted-amount.js';
import { HeldRoom } from './held-room.js';
import { html } from './html.js';
import { Localizer } from './localizer.js';
import { SturdyElement } from './sturdy-element.js';
import { notice, withNumbers } from './templates.js';

/** The elements inside read these from the elements around them. */
const HANDED_DOWN = ['strings', 'logos', 'kiosk'];

/**
 * What every element has: a session, a language, a theme and a share in the live region.
 *
 * @event {CustomEvent<{ view: SessionView }>} pay-ready - The session is on screen.
 * @event {CustomEvent<{ view: SessionView, method: MethodId }>} pay-select - The buyer picked a method.
 * @event {CustomEvent<{ view: SessionView }>} pay-change - A new version of the session arrived.
 * @event {CustomEvent<{ view: SessionView, action: Action }>} pay-action - An attempt is ready for the buyer.
 * @event {CustomEvent<{ view: SessionView }>} pay-success - The session is paid, authorized or saved.
 * @event {CustomEvent<{ view: SessionView }>} pay-expire - The session ran out of time.
 * @event {CustomEvent<{ code: PayErrorCode, message: string }>} pay-error - A call, an attempt or a widget failed.
 *
 * @csspart contact-link - The link to the merchant's `contactUrl`.
 * @csspart test-mode - The mark on a session whose money is not real.
 *
 * @cssprop [--pay-accent=#1a56db] - Buttons, links and the focus ring.
 * @cssprop [--pay-on-accent=#fff] - Text on the accent.
 * @cssprop [--pay-background=#fff] - The card.
 * @cssprop [--pay-surface=#f3f5f9] - Boxes inside the card.
 * @cssprop [--pay-text=#131a27] - Text.
 * @cssprop [--pay-muted=#566174] - Labels and hints.
 * @cssprop [--pay-border=#dbe0e9] - Lines.
 * @cssprop [--pay-success=#0b7a4b] - The paid sign, and a kiosk's paid screen.
 * @cssprop [--pay-danger=#bf2418] - Errors, and the last minute of the countdown.
 * @cssprop [--pay-radius=0.625em] - Corners.
 * @cssprop [--pay-font=system-ui, sans-serif] - The font family.
 * @cssprop [--pay-font-size=medium] - The size that all others follow, in `px` or `rem`.
 */
export abstract class PayElement extends SturdyElement {
  static override styles: CSSResultGroup = baseStyles;

  static override properties: PropertyDeclarations = {
    token: {},
    endpoint: {},
    connection: { attribute: false },
    view: { type: Object },
    transport: {},
    pollInterval: { type: Number, attribute: 'poll-interval' },
    theme: { reflect: true },
    strings: { type: Object },
    logos: {},
  };

  /**
   * The token from `createSession`, or a display's. Without one, the session comes from an ancestor.
   * @attr token
   */
  token?: string;

  /**
   * Where the server's routes are. The default is `/pay`.
   * @attr endpoint
   */
  endpoint?: string;

  /** A session to use in place of `token`, from `connectSession` or a mock. */
  connection?: PayConnection;

  /**
   * With a token, what to show until the server answers. With none, it is drawn as it is, and
   * again when it is set anew. JSON as an attribute.
   * @attr view
   */
  view?: SessionView;

  /**
   * `polling` never opens a stream. The default, `auto`, polls only while the stream is down.
   * @attr transport
   */
  transport?: 'auto' | 'polling';

  /**
   * Milliseconds between polls. The default is 2000.
   * @attr poll-interval
   */
  pollInterval?: number;

  /**
   * `auto` follows the device. The default is the theme of the element around, else `light`.
   * @attr theme
   */
  theme?: 'light' | 'dark' | 'auto';

  /**
   * Texts to use in place of the language's, here and in the elements inside. JSON as an attribute.
   * @attr strings
   */
  strings?: Partial<Strings>;

  /**
   * The address of your licensed logos, with `{method}` for a method's id. It holds for the
   * elements inside too. A method with no file keeps its badge.
   * @attr logos
   */
  logos?: string;

  protected abstract readonly duty: Duty;
  protected readonly display?: Display;
  protected readonly text: Localizer = new Localizer(this, () => this.session.screen.voice);
  private readonly unbound = noConnection();
  protected session: SharedSession = shareSession(this.unbound);
  private joined = false;
  private reportedNoSession = false;
  private readonly attention = new Attention(this);
  private listeningIn?: Document;
  private readonly room = new HeldRoom(this);
  private readonly fittedAmount = new FittedAmount(this);
  /** An inlined view belongs to the token that it came with, and never to the next. */
  private inlined?: { view?: SessionView; token: string };
  private given?: GivenView;
  private readonly ancestor = new ContextConsumer(this, {
    context: sessionContext,
    subscribe: true,
  });

  /** The session as this element last heard of it. */
  get state(): PayState {
    return this.session.state;
  }

  /** Starts an attempt, for a layout with buttons of its own. A failure fires `pay-error`. */
  async start(method: MethodId, details?: AttemptDetails): Promise<void> {
    await this.updateComplete;
    return this.session.start(method, details);
  }

  /** Has the server ask the provider for news. */
  async refresh(): Promise<void> {
    await this.updateComplete;
    return this.session.connection.refresh();
  }

  /**
   * Prints the receipt, the QR code or the number that is on screen, without the page around it.
   * Resolves to false if there is none, or if the browser does not print here.
   */
  async print(): Promise<boolean> {
    // Lets the elements inside draw, for a call from an event's listener.
    await new Promise((resolve) => setTimeout(resolve));
    const elements = [this, ...(this.session.elements as PayElement[])];
    const slip = elements.map((element) => element.slip).find(Boolean);
    return !!slip && printSlip(this.scene, slip);
  }

  override connectedCallback(): void {
    this.ancestor.value = undefined;
    super.connectedCallback();
    this.listeningIn = this.ownerDocument;
    this.listeningIn.addEventListener('context-provider', this.askAncestorsAgain);
    this.requestUpdate();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.listeningIn?.removeEventListener('context-provider', this.askAncestorsAgain);
    this.session.leave(this);
    this.fittedAmount.release();
    this.joined = false;
  }

  /** A `<pay-session>` may be defined later than the elements inside it. */
  private askAncestorsAgain = (): void => {
    if (!this.ancestor.value) this.ancestor.hostConnected();
  };

  private findConnection(): PayConnection {
    const { endpoint, view, transport, pollInterval: pollIntervalMs } = this;
    const token = this.token?.trim();
    if (this.connection || !token)
      return this.connection ?? this.ancestor.value ?? this.withoutServer();
    if (!this.inlined || this.inlined.view !== view) this.inlined = { view, token };
    const ownView = this.inlined.token === token ? view : undefined;
    return connectSession({ token, endpoint, view: ownView, transport, pollIntervalMs });
  }

  private withoutServer(): PayConnection {
    const { view, inlined } = this;
    // A view that came with a token goes with it.
    if (!view || view === inlined?.view) return this.unbound;
    // Another order has events of its own.
    const shown = this.given?.state.view;
    const isAnother = shown && shown.orderId !== `${view.orderId ?? ''}`;
    if (!this.given || isAnother) this.given = new GivenView();
    return this.given.set(view);
  }

  protected override willUpdate(): void {
    const session = shareSession(this.findConnection());
    if (session === this.session && this.joined) return;
    this.session.leave(this);
    this.session = session;
    this.joined = true;
    session.join(this, { duty: this.duty, display: this.display });
  }

  protected override update(changes: PropertyValues): void {
    const { session, attention } = this;
    const hadFocus = !!(this.renderRoot as ShadowRoot).activeElement;
    if (HANDED_DOWN.some((name) => changes.has(name))) session.redraw();
    super.update(changes);
    this.fittedAmount.watch();
    const { phase, may } = session.screen;
    // While the buyer is choosing, the picker's heading is the screen's.
    const leads = this.duty !== 'action' || !may.choose || !session.first('picker');
    attention.follow(session, { hadFocus, leads });
    attention.guardTaps(JSON.stringify(this.layout));
    if (phase === 'unreachable' && session.state === NO_SESSION) this.reportNoSession();
  }

  /** Whatever, when it changes, puts something else under the buyer's finger. */
  protected get layout(): unknown[] {
    const { screen, view } = this.session;
    const { phase, may, problem, caution } = screen;
    return [phase, may, !problem, !caution, view?.id, view?.attempt?.id, view?.methods];
  }

  private reportNoSession(): void {
    // An idle kiosk and a code that stands alone need none, and show no message.
    if (this.reportedNoSession || !this.renderRoot.querySelector('.message')) return;
    this.reportedNoSession = true;
    const { localName } = this.session.elements[0]!;
    console.error(
      `<${localName}> has no session. Give it a token or a connection, or put it in a <pay-session>.`,
    );
  }

  protected override render(): TemplateResult {
    const { session, text } = this;
    const speaks = session.first('checkout', 'session', 'status', 'picker', 'action') === this;
    const words = speaks && keyed(session.turn, html`${announcement(this.scene)}`);
    return html`${this.renderFrame()}
    ${words ? html`<div class="live" role="status" lang=${text.lang}>${words}</div>` : ''}`;
  }

  protected renderFrame(): TemplateResult {
    const { text, session, tellsSession } = this;
    const { view, screen, state, remark, remarkShownBy } = session;
    const content = this.renderContent();
    const awaitsNews = !isEnding(screen.phase) || screen.phase === 'unconfirmed';
    const isDisplay = state.showing !== undefined;
    const offline =
      tellsSession && state.connection === 'offline' && (isDisplay || (view && awaitsNews));
    const isTest = tellsSession && view?.livemode === false;
    const holdsRoom = content && (this.duty === 'checkout' || this.duty === 'action');
    return html`<div
      class="room"
      .style=${`--_held:${holdsRoom ? this.room.height(session) : 0}px`}
    >
      <div class="root" part="base" lang=${text.lang} dir=${text.dir} ?hidden=${!content}>
        ${isTest ? html`<p class="test" part="test-mode">${text.t('testMode')}</p>` : ''}
        ${offline ? html`<p class="offline" part="notice">${text.t('offlineNotice')}</p>` : ''}
        ${this.duty === 'checkout' ? '' : this.renderCaution()}${content}
        ${notice(remarkShownBy === this ? remark : '', 'remark')}
      </div>
      ${tellsSession ? sandboxControls(session) : ''}
    </div>`;
  }

  /** The notices above a screen. A message that stands alone has the caution in it. */
  protected renderCaution(): TemplateResult | undefined {
    if (!this.tellsSession) return;
    const { edit, standsAlone } = this.session.screen;
    return html`${edit && notice(html`${withNumbers(edit(this.text))}`)}
    ${standsAlone ? '' : renderCaution(this.scene)}`;
  }

  /** What to show, or undefined to take no room. */
  protected renderContent(): TemplateResult | undefined {
    return undefined;
  }

  /** Of the elements on a session, one tells what concerns them all, such as its outcome. */
  protected get tellsSession(): boolean {
    return this.session.first('checkout', 'status', 'picker', 'action') === this;
  }

  /** What the screens need of this element. */
  protected get scene(): Scene {
    const { session, text } = this;
    return { element: this, session, text, tell: (remark) => void this.tell(remark) };
  }

  /** What `print` prints. */
  protected get slip(): Slip | undefined {
    return receiptSlip(this.scene);
  }

  /** The message that is the whole screen, for the one element that tells it. */
  protected renderEnding(): TemplateResult | undefined {
    return this.tellsSession ? renderEnding(this.scene) : undefined;
  }

  private async tell(remark: string): Promise<void> {
    this.session.say(remark, this);
    this.requestUpdate();
    await this.updateComplete;
    this.renderRoot.querySelector('.remark')?.scrollIntoView({ block: 'nearest' });
  }

  protected get apology(): string {
    return this.text.t('drawFailed');
  }

  protected reportDrawFailure(message: string): void {
    const { session } = this;
    // The attempt counts as failed, which brings the other methods back.
    if (this.duty === 'action' && session.phase === 'action') {
      return session.reportTrouble('unsupported', message);
    }
    const detail = { code: 'unsupported', message };
    this.dispatchEvent(new CustomEvent('pay-error', { detail, bubbles: true, composed: true }));
  }

  /** Red only where something has failed: beside a code that can be paid, nothing has. */
  protected renderProblem(): TemplateResult | undefined {
    const { problem, tone } = this.session.screen;
    return notice(problem?.(this.text), tone === 'bad' ? tone : '');
  }
}
