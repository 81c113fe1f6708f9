import {
  LitElement,
  type CSSResultGroup,
  type PropertyDeclarations,
  type PropertyValues,
  type TemplateResult,
} from 'lit';
import type { StaffPayment } from '../../protocol/staff.js';
import { baseStyles } from '../base/base.styles.js';
import { html } from '../base/html.js';
import { lineage } from '../base/lineage.js';
import { notice, spinner } from '../base/templates.js';
import { Desk } from './desk.js';
import { renderList } from './list-screen.js';
import { paymentsStyles } from './pay-payments.styles.js';
import { renderPayment } from './payment-screen.js';
import { carryOut, isOutdated, type Question } from './question.js';
import type { Scene } from './scene.js';
import { renderAlarms } from './till-panel.js';
import { tillStyles } from './till-panel.styles.js';
import { Voice } from './voice.js';

/**
 * The staff's list of payments: what needs attention, a search, the day's totals, and each
 * payment's story with what can be done about it. It speaks English and Indonesian, by the nearest
 * `lang`, and takes the same CSS properties as the other elements.
 *
 * @tag pay-payments
 * @summary The staff's list, to find any payment and settle it.
 *
 * @event {CustomEvent<{ code: string }>} pay-error - The token is unknown (`invalid_token`) or has expired (`token_expired`). Set a new one.
 *
 * @csspart base - The card.
 * @csspart alarm - For a display's cashier: money that came for an earlier code.
 * @csspart sale - The sale that is on that display.
 * @csspart device - The line that says whether a device shows it.
 * @csspart cases - The payments that need attention.
 * @csspart totals - The day's totals in one currency.
 * @csspart search - The search and its filters.
 * @csspart list - The payments.
 * @csspart row - One payment in a list.
 * @csspart status - A payment's status.
 * @csspart back - The way back to the list.
 * @csspart verdict - The sentence that says how a payment stands.
 * @csspart case - One matter that needs attention.
 * @csspart story - What happened to a payment.
 * @csspart details - A payment's buyer, method and reference.
 * @csspart question - The form that asks before something is done.
 * @csspart notice - A message.
 * @csspart button - Any button.
 *
 * @cssprop [--pay-accent=#1a56db] - Buttons, links and the focus ring.
 * @cssprop [--pay-on-accent=#fff] - Text on the accent.
 * @cssprop [--pay-background=#fff] - The card.
 * @cssprop [--pay-surface=#f3f5f9] - Boxes inside the card.
 * @cssprop [--pay-text=#131a27] - Text.
 * @cssprop [--pay-muted=#566174] - Labels and hints.
 * @cssprop [--pay-border=#dbe0e9] - Lines.
 * @cssprop [--pay-success=#0b7a4b] - What is paid, or went well.
 * @cssprop [--pay-danger=#bf2418] - Errors, and what needs attention.
 * @cssprop [--pay-radius=0.625em] - Corners.
 * @cssprop [--pay-font=system-ui, sans-serif] - The font family.
 * @cssprop [--pay-font-size=medium] - The size that all others follow, in `px` or `rem`.
 */
export class PayPayments extends LitElement {
  static override styles: CSSResultGroup = [baseStyles, paymentsStyles, tillStyles];

  static override properties: PropertyDeclarations = {
    token: {},
    endpoint: {},
    theme: { reflect: true },
  };

  /**
   * The token from `staffToken`.
   * @attr token
   */
  declare token?: string;
  /**
   * Where the server's routes are. The default is `/pay`.
   * @attr endpoint
   */
  declare endpoint?: string;
  /**
   * `auto` follows the device. The default is `light`.
   * @attr theme
   */
  declare theme?: 'light' | 'dark' | 'auto';

  private desk?: Desk;
  private voice?: Voice;
  private question?: Question;
  private outcome?: Scene['outcome'];
  /** What gets the focus after the next update, best first. */
  private toFocus: string[] = [];
  /** The row and the button that were last pressed, to which the focus returns. */
  private origins: { row?: string; button?: string } = {};
  private languages?: MutationObserver;

  override connectedCallback(): void {
    super.connectedCallback();
    this.languages = new MutationObserver(this.redraw);
    for (const node of lineage(this)) this.languages.observe(node, { attributeFilter: ['lang'] });
    this.ownerDocument.addEventListener('visibilitychange', this.redraw);
    this.redraw();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.languages?.disconnect();
    this.ownerDocument.removeEventListener('visibilitychange', this.redraw);
    this.desk?.stop();
  }

  protected override willUpdate(changes: PropertyValues): void {
    if (changes.has('token') || changes.has('endpoint')) this.connect();
    // A hidden tab would hold one of the six connections that a browser opens to the shop.
    if (this.isConnected && !this.ownerDocument.hidden) this.desk?.start();
    else this.desk?.stop();

    const tag =
      (lineage(this) as Element[]).map((node) => node.getAttribute?.('lang')).find(Boolean) ?? 'en';
    const timeZone = this.desk?.overview?.timeZone;
    if (this.voice?.tag !== tag || this.voice.timeZone !== timeZone)
      this.voice = new Voice(tag, timeZone);

    const { question } = this;
    const payment = this.desk?.payment;
    if (question && 'key' in question && payment && isOutdated(question, payment)) {
      this.conclude({ text: this.voice.say('changed'), isBad: true });
    }
  }

  protected override render(): TemplateResult {
    const { desk } = this;
    const voice = this.voice!;
    const isOffline = desk?.overview && desk.trouble;
    return html`<div class="root" part="base" dir="ltr" lang=${voice.lang}>
      <div class="line" role="status">
        ${isOffline && html`<p class="offline">${voice.say('offline')}</p>`}
      </div>
      ${this.renderScreen(voice)}
    </div>`;
  }

  protected override updated(): void {
    const found = this.toFocus.map((selector) =>
      this.renderRoot.querySelector<HTMLElement>(selector),
    );
    this.toFocus = [];
    found.find(Boolean)?.focus();
  }

  private renderScreen(voice: Voice): TemplateResult | undefined {
    const { desk, question, outcome, open, ask, answer, redraw } = this;
    if (desk?.isRefused)
      return notice(voice.say(desk.trouble === 'token_expired' ? 'tokenExpired' : 'tokenInvalid'));
    if (!desk?.overview)
      return desk?.trouble ? notice(voice.say('unreachable')) : spinner(voice.say('loading'));
    const scene = { desk, voice, question, outcome, open, ask, answer, redraw };
    const { overview, payment } = desk;
    return html`${renderAlarms(scene, overview)}${payment ? renderPayment(scene, payment) : renderList(scene, overview)}`;
  }

  private connect(): void {
    const token = this.token?.trim();
    const endpoint = (this.endpoint?.trim() || '/pay').replace(/\/+$/, '');
    let isTold = false;
    const onChange = (): void => {
      this.redraw();
      if (!desk?.isRefused || isTold || desk !== this.desk) return;
      isTold = true;
      const detail = {
        code: desk.trouble,
        message: this.voice!.say(
          desk.trouble === 'token_expired' ? 'tokenExpired' : 'tokenInvalid',
        ),
      };
      this.dispatchEvent(new CustomEvent('pay-error', { detail, bubbles: true, composed: true }));
    };
    const desk = token ? new Desk(endpoint, token, onChange) : undefined;
    this.desk?.stop();
    this.desk = desk;
    this.question = this.outcome = undefined;
  }

  private get pressed(): string {
    const id = (this.shadowRoot?.activeElement as HTMLElement | null)?.dataset.id;
    return `[data-id="${id}"]`;
  }

  private conclude(outcome: Scene['outcome']): void {
    this.question = undefined;
    this.outcome = outcome;
    this.toFocus = ['#outcome'];
  }

  private readonly redraw = (): void => this.requestUpdate();

  private readonly open = (payment?: StaffPayment): void => {
    if (this.question?.isSending) return;
    if (payment) this.origins.row = this.pressed;
    this.toFocus = payment ? ['#top'] : [this.origins.row!, '#top'];
    this.question = this.outcome = undefined;
    void this.desk!.open(payment);
  };

  private readonly ask = (question?: Question): void => {
    if (question) this.origins.button = this.pressed;
    this.toFocus = question ? ['#question'] : [this.origins.button!, '#top'];
    this.question = question;
    this.outcome = undefined;
    this.redraw();
  };

  private readonly answer = async (): Promise<void> => {
    const { question } = this;
    const work = carryOut(this.desk!, this.voice!, question!);
    this.redraw();
    const text = await work;
    if (text && question === this.question) this.conclude({ text });
    this.redraw();
  };
}
