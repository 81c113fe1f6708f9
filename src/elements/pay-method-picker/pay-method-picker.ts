import type { CSSResultGroup, TemplateResult } from 'lit';
import { barePhone, isPhone } from '../../protocol/phone.js';
import type { AttemptDetails, MethodView, SessionView } from '../../protocol/view.js';
import { logoStyles } from '../base/badge.js';
import { baseStyles } from '../base/base.styles.js';
import { html } from '../base/html.js';
import { PayElement } from '../base/pay-element.js';
import type { Duty, SharedSession } from '../session/shared-session.js';
import { hasLiveAttempt, saveMode } from '../session/phase.js';
import { notice } from '../base/templates.js';
import { renderChoice, renderFold, renderLogo, renderName } from './choices.js';
import { groupMethods, type Group } from './groups.js';
import { pickerStyles } from './pay-method-picker.styles.js';

/** A method that has something to ask before it starts. */
const asksFirst = ({ needs, links }: MethodView): boolean => needs === 'phone' || !!links;

/**
 * @summary Offers the session's methods in groups, and starts the one that the buyer picks.
 * @tag pay-method-picker
 *
 * @slot logo-<method> - Your licensed logo for a method, as in `logo-gopay` or `logo-va_bca`.
 *
 * @csspart base - The card.
 * @csspart methods - All the groups.
 * @csspart group - A group of methods.
 * @csspart fold - The row that opens a group, in a long list.
 * @csspart method - Each method.
 * @csspart logo - The box for a method's badge or logo.
 * @csspart current-method - The row that names the method being paid.
 * @csspart change-button - The button that shows the other methods.
 * @csspart consent - The box that asks whether to save the method.
 * @csspart input - The phone field.
 * @csspart button - Every other button.
 * @csspart message - An outcome or another whole-screen message.
 * @csspart icon - The message's icon.
 * @csspart heading - The screen's heading.
 * @csspart hint - The line that says what to do.
 * @csspart notice - A warning or an error above the screen.
 * @csspart receipt - The facts of a payment that was made.
 * @csspart print-button - The button that prints.
 * @csspart amount - The amount paid.
 * @csspart fee - The line that names a fee which the provider adds.
 * @csspart return-link - The link to the session's `returnUrl`.
 */
export class PayMethodPicker extends PayElement {
  static override styles: CSSResultGroup = [baseStyles, logoStyles, pickerStyles];

  protected readonly duty: Duty = 'picker';
  /** What the buyer has entered. It belongs to one session, so the next buyer never inherits it. */
  private draft: {
    session?: SharedSession;
    selected?: string;
    /** The folded group that is open. */
    unfolded?: string;
    save?: boolean;
    phone?: string;
    phoneInvalid?: boolean;
  } = {};

  protected override willUpdate(): void {
    super.willUpdate();
    if (this.draft.session !== this.session) this.draft = { session: this.session };
  }

  private edit(change: typeof this.draft): void {
    Object.assign(this.draft, change);
    this.requestUpdate();
  }

  protected override get layout(): unknown[] {
    return [...super.layout, this.draft.unfolded, !this.renderRoot.querySelector('form')];
  }

  /** The tick outlives the page, since a card or a wallet may leave it and come back declined. */
  private get wantsSaving(): boolean {
    return this.draft.save ?? !!this.session.view!.attempt?.save;
  }

  private async pick(method: MethodView): Promise<void> {
    if (this.session.state.starting) return;
    this.edit({ selected: method.id, phoneInvalid: false });
    this.session.select(method.id);
    if (!asksFirst(method)) return this.begin(method);
    await this.updateComplete;
    this.renderRoot
      .querySelector<HTMLElement>(method.needs === 'phone' ? '#phone' : 'form')
      ?.focus();
  }

  private begin(method: MethodView, details?: AttemptDetails): void {
    const { session } = this;
    if (session.state.starting) return;
    const isTicked = method.savable && saveMode(session.view!) === 'optional' && this.wantsSaving;
    session.wantsFocus = true;
    void session.start(method.id, method.links || isTicked ? { ...details, save: true } : details);
  }

  private submit(event: Event, method: MethodView): void {
    event.preventDefault();
    const field = this.renderRoot.querySelector<HTMLInputElement>('#phone');
    if (!field) return this.begin(method);
    // Autofill may fill the field without an event.
    const phone = field.value;
    this.edit({ phone, phoneInvalid: !isPhone(phone) });
    if (isPhone(phone)) return this.begin(method, { phone: barePhone(phone) });
    this.session.say(this.text.t('phoneInvalid'));
    field.focus();
  }

  /** Arrows move the choice and start nothing, since each start cancels the attempt before it. */
  private onKeydown(event: KeyboardEvent): void {
    const [back, ahead] = this.text.dir === 'rtl' ? ['Right', 'Left'] : ['Left', 'Right'];
    const move = { ArrowUp: -1, ArrowDown: 1, [`Arrow${back}`]: -1, [`Arrow${ahead}`]: 1 }[
      event.key
    ];
    const radios = [...this.renderRoot.querySelectorAll<HTMLButtonElement>('[role=radio]')];
    const from = radios.indexOf(event.target as HTMLButtonElement);
    if (!move || from < 0 || event.altKey) return;
    event.preventDefault();
    const next = radios[(from + move + radios.length) % radios.length]!;
    this.edit({ selected: next.value });
    next.focus();
  }

  protected override renderContent(): TemplateResult | undefined {
    const { session, text } = this;
    const { phase, view, method, screen } = session;
    if (screen.standsAlone) return this.renderEnding();
    const heading = html`<h2 class=${view ? 'step' : ''} id="heading" part="heading" tabindex="-1">
      ${text.t(view ? 'choose' : 'loading')}
    </h2>`;
    if (!view) return html`${heading}${[0, 1, 2].map(() => html`<div class="ghost blank"></div>`)}`;
    const problem = this.renderProblem();
    if (!screen.may.choose)
      return method ? html`${this.renderCurrent(method)}${problem}` : undefined;

    const replaces = phase !== 'failed' && hasLiveAttempt(view);
    return html`${heading}${problem}
    ${
      replaces
        ? html`${notice(text.t('changeWarning', text.methodName(method!)))}
            <button class="button plain" part="button" @click=${() => session.setChanging(false)}>
              ${text.t('keep', text.methodName(method!))}
            </button>`
        : ''
    }
    ${this.renderSaving(view)}${this.renderMethods(view)}`;
  }

  private renderCurrent(method: MethodView): TemplateResult {
    const { session } = this;
    // A bank's or a store's name does not say how it is paid.
    const { kind } = method;
    const group = kind === 'va' || kind === 'retail' ? this.text.t(`group_${kind}`) : '';
    return html`<div class="current" part="current-method">
      ${renderLogo(this.scene, method)}
      <span class="name">${renderName(this.scene, method)}<small>${group}</small></span>
      <button
        class="link change ${session.screen.may.change ? '' : 'unseen'}"
        part="change-button"
        @click=${() => session.setChanging(true)}
      >
        ${this.text.t('change')}
      </button>
    </div>`;
  }

  private renderSaving(view: SessionView): TemplateResult | undefined {
    const { text } = this;
    const mode = saveMode(view);
    // A method that links asks for itself.
    const savable = view.methods.filter(
      ({ savable, links }) => savable && (mode === 'forced' || !links),
    );
    if (!mode || !savable.length) return;
    const appliesToAll = savable.length === view.methods.length;
    const scope = appliesToAll
      ? ''
      : html`<small
          ><bdi>${savable.map((method) => text.methodName(method)).join(', ')}</bdi></small
        >`;
    if (mode === 'forced') return notice(html`<span>${text.t('saveNotice')}</span>${scope}`);
    return html`<label class="notice" part="consent">
      <input
        type="checkbox"
        .checked=${this.wantsSaving}
        @change=${(event: Event) => this.edit({ save: (event.target as HTMLInputElement).checked })}
      />
      <span>${text.t('saveConsent')}${scope}</span>
    </label>`;
  }

  private renderMethods(view: SessionView): TemplateResult {
    const groups = groupMethods(view);
    const { selected, unfolded } = this.draft;
    const shown = groups.filter(({ name, folds }) => !folds || name === unfolded);
    // One tab stop, and one more in a group that the buyer has opened.
    const stopIn = (some: Group[]): string | undefined => {
      const ids = some.flatMap(({ members }) => members.map(({ id }) => id));
      return ids.find((id) => id === selected) ?? ids[0];
    };
    const tabStops = [true, false].map((folds) => stopIn(shown.filter((g) => g.folds === folds)));
    const isLong = groups.some(({ folds }) => folds);
    return html`<div
      part="methods"
      role="radiogroup"
      aria-labelledby="heading"
      @keydown=${this.onKeydown}
    >
      ${groups.map((group) => this.renderGroup(group, shown.includes(group), isLong, tabStops))}
    </div>`;
  }

  private renderGroup(
    group: Group,
    open: boolean,
    inLongList: boolean,
    tabStops: (string | undefined)[],
  ): TemplateResult {
    const { scene, draft } = this;
    const { name, columns, folds } = group;
    const members = open ? group.members : [];
    const selected = members.find(({ id }) => id === draft.selected);
    const toggle = (): void => this.edit({ unfolded: open ? undefined : name });
    // Saved methods keep their label, since it warns that one tap pays.
    const label = html`<p class="muted" id=${name} ?hidden=${inLongList && name !== 'saved'}>
      ${this.text.t(`group_${name}`)}
    </p>`;
    return html`<div
        class="group ${columns > 1 ? 'tiles' : ''}"
        part="group"
        role="group"
        aria-labelledby=${name}
        .style=${`--_columns:${columns}`}
      >
        ${folds ? renderFold(scene, group, { open, toggle }) : label}
        ${members.map((choice) =>
          renderChoice(scene, choice, {
            checked: choice === selected && !choice.ruledOut,
            tabStop: tabStops.includes(choice.id),
            pick: () => this.pick(choice),
          }),
        )}
      </div>
      ${selected && asksFirst(selected) ? this.renderForm(selected) : ''}`;
  }

  private renderForm(method: MethodView): TemplateResult {
    const { text } = this;
    const { links, needs } = method;
    const name = text.methodName(method);
    // Enter clicks the button too, while a sandbox without allow-forms fires no `submit`.
    const submit = (event: Event): void => this.submit(event, method);
    return html`<form class="step" tabindex="-1">
      ${needs === 'phone' ? this.renderPhone(name) : ''}
      <div id="terms" ?hidden=${!links}>${notice(links ? text.t('linkConsent', name) : '')}</div>
      <button class="button" part="button" aria-describedby="terms" @click=${submit}>
        ${text.t(links ? 'agreeAndLink' : 'continue')}
      </button>
    </form>`;
  }

  private renderPhone(methodName: string): TemplateResult {
    const { text } = this;
    const { phone = '', phoneInvalid = false } = this.draft;
    return html`<label for="phone">${text.t('phone', methodName)}</label>
      <input
        id="phone"
        part="input"
        type="tel"
        dir="ltr"
        autocomplete="tel"
        placeholder="0812 3456 7890"
        aria-invalid=${phoneInvalid}
        aria-describedby="problem terms"
        .value=${phone}
        @input=${(event: Event) => this.edit({ phone: (event.target as HTMLInputElement).value })}
      />
      <div id="problem" ?hidden=${!phoneInvalid}>
        ${notice(phoneInvalid ? text.t('phoneInvalid') : '', 'bad')}
      </div>`;
  }
}
