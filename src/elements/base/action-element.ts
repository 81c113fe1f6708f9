import type { PropertyDeclarations, TemplateResult } from 'lit';
import type { Action } from '../../protocol/actions.js';
import type { MethodId } from '../../protocol/methods.js';
import { linkAsQr, renderLinkScreen } from '../screens/link-screen.js';
import { renderMessage } from '../screens/message.js';
import { isHandheld, linkUrl } from '../screens/navigation.js';
import type { Slip } from '../screens/print.js';
import { symbolCache } from '../screens/qr-code.js';
import { qrSlip } from '../screens/qr-screen.js';
import type { ActionScene, Progress } from '../screens/scene.js';
import type { Duty, SharedSession } from '../session/shared-session.js';
import { displayOf, startsUnasked, type Display } from '../session/phase.js';
import { flag } from './flag.js';
import { html } from './html.js';
import { inherited } from './lineage.js';
import { PayElement } from './pay-element.js';
import { button, notice } from './templates.js';

/** An element that shows one kind of attempt, and takes no room while another kind is live. */
export abstract class ActionElement extends PayElement {
  static override properties: PropertyDeclarations = {
    autoStart: { ...flag, attribute: 'auto-start' },
    method: {},
  };

  /**
   * Starts an attempt unasked, unless the session already has a live one.
   * @attr auto-start
   */
  autoStart = false;

  /**
   * The id of the method for `auto-start`. The default is the first that this element can show.
   * @attr method
   */
  method?: MethodId;

  protected readonly duty: Duty = 'action';
  protected abstract override readonly display: Display;
  protected readonly symbolFor = symbolCache();
  /** A server that draws the element puts its own answer here. */
  protected readonly isHandheld = isHandheld;
  /** It belongs to one attempt of one session. */
  private progress: Progress & { session?: SharedSession; attemptId?: string } = {};

  /** Draws the live action, or with none a placeholder of the same size. */
  protected abstract renderAction(action?: Action): TemplateResult;

  /** The action that this element has on screen. */
  protected get action(): Action | undefined {
    const { phase, display, view } = this.session;
    return phase === 'action' && display === this.display ? view!.attempt!.action : undefined;
  }

  protected get attemptId(): string | undefined {
    return this.action && this.session.view!.attempt!.id;
  }

  protected override get scene(): ActionScene {
    const { progress, symbolFor } = this;
    const kiosk = inherited(this, 'kiosk').length > 0;
    const note = (change: Progress): void => {
      Object.assign(progress, change);
      this.requestUpdate();
    };
    return {
      ...super.scene,
      kiosk,
      onOwnPhone: !kiosk && this.isHandheld(),
      progress,
      note,
      symbolFor,
    };
  }

  protected override get slip(): Slip | undefined {
    const { action, scene } = this;
    const screen = action?.type === 'redirect' && linkAsQr(scene, action);
    return screen ? qrSlip(scene, screen) : super.slip;
  }

  /** Why the live action cannot be shown, for the page's developer. */
  protected flawOf(action: Action): string | undefined {
    const isUnsafe = action.type === 'redirect' && !linkUrl(action.url);
    return isUnsafe ? 'The redirect action has an unsafe address.' : undefined;
  }

  private get autoMethod(): string | undefined {
    const { view } = this.session;
    const named = this.method?.trim().toLowerCase();
    if (!this.autoStart) return;
    const offered = view?.methods.find(({ id, kind }) =>
      named ? id.toLowerCase() === named : displayOf(kind) === this.display,
    );
    // A method that is not on offer is asked for all the same, so that the server names the fault.
    if (!offered) return named || (this.display === 'qr' ? 'qris' : undefined);
    return startsUnasked(offered, view!) ? offered.id : undefined;
  }

  protected override willUpdate(): void {
    super.willUpdate();
    const { session, attemptId, progress, autoMethod: method } = this;
    if (progress.session !== session || progress.attemptId !== attemptId) {
      this.progress = { session, attemptId };
    }
    if (!method) return;
    session.connection.expectStart?.(method);
    session.autoStart(method);
  }

  protected override updated(): void {
    const flaw = this.action && this.flawOf(this.action);
    if (flaw) this.session.reportTrouble('unsupported', flaw);
  }

  protected override renderContent(): TemplateResult | undefined {
    const { session, scene, action, autoMethod } = this;
    const { phase, method, may, standsAlone } = session.screen;
    const hasPicker = session.first('picker');
    if (standsAlone) return this.renderEnding();
    if (phase === 'loading' || phase === 'choose') {
      const expected =
        autoMethod || (phase === 'loading' && session.first('picker', 'action') === this);
      return expected ? this.renderAction() : undefined;
    }
    if (phase === 'failed' && hasPicker) return;
    // Time is up with no method chosen, or a start from outside the elements was refused.
    if (!method) return session.first('action') === this ? renderMessage(scene) : undefined;
    const refusedOwn = phase === 'failed' && method.id === autoMethod;
    if (session.display !== this.display && !refusedOwn) {
      // Its own method may be live as a link, in the <pay-redirect> beside it.
      const isLink = session.view!.attempt?.action?.type === 'redirect';
      if (!autoMethod || hasPicker || (isLink && method.id === autoMethod)) return;
      return may.change ? this.renderSwitch(autoMethod) : renderMessage(scene);
    }
    if (phase === 'starting' || (action && this.flawOf(action))) return this.renderAction();
    if (action) {
      // Any method may come as a link to the provider's own page.
      const screen =
        action.type === 'redirect' ? renderLinkScreen(scene, action) : this.renderAction(action);
      return html`${hasPicker ? '' : this.renderProblem()} ${screen}`;
    }
    const label = this.text.t(phase === 'lapsed' && this.display !== 'other' ? 'newCode' : 'retry');
    return renderMessage(scene, may.change ? button(label, () => this.retry()) : undefined);
  }

  protected override get layout(): unknown[] {
    return [...super.layout, this.progress.linkTapped, this.progress.wantsQr];
  }

  /** Another method is live, and replacing it is the buyer's choice. */
  private renderSwitch(id: string): TemplateResult {
    const { text, session } = this;
    const onPress = (): void => {
      session.select(id);
      void session.start(id);
    };
    return html`${notice(text.t('changeWarning', text.methodName(session.method!)))}
    ${button(text.t('payWith', text.methodName({ id })), onPress)}`;
  }

  private retry(): void {
    const { session } = this;
    const { method, asked, view } = session;
    if (!startsUnasked(method!, view!) && session.first('picker')) return session.setChanging(true);
    // A widget's token is good for one attempt only.
    const details = asked?.method === method!.id ? asked.details : undefined;
    void session.start(method!.id, details && { ...details, token: undefined });
  }
}
