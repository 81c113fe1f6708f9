import type { TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import { repeat } from 'lit/directives/repeat.js';
import { currencyDecimals } from '../../protocol/money.js';
import type { ReportTotal, StaffOverview, StaffPayment } from '../../protocol/staff.js';
import { html } from '../base/html.js';
import { icon, ICONS, notice, verbatim } from '../base/templates.js';
import { isBackwards, isFiltered, type Filter } from './desk.js';
import { renderQuestion } from './question-form.js';
import { joined, renderOutcome, renderStatus } from './pieces.js';
import type { Scene } from './scene.js';
import { renderTill } from './till-panel.js';
import type { Word } from './voice.js';
import { caseText } from './wording.js';

const STATUSES = [
  'paid',
  'open',
  'authorized',
  'expired',
  'canceled',
  'refunded',
  'reversed',
] as const;
const TYPING_PAUSE_MS = 300;
/** More would push the search off a phone's screen for good. */
const SHOWN_CASES = 5;

function renderTotal({ voice }: Scene, total: ReportTotal): TemplateResult {
  const { currency, count, takings, unexpected, net, livemode } = total;
  const sentBack = [total.refunds, total.reversals, total.returned]
    .reduce((sum, each) => sum + Number(each), 0)
    .toFixed(currencyDecimals(currency));
  const tiles: [Word, string][] = [['takings', takings]];
  if (Number(unexpected)) tiles.push(['strayTotal', unexpected]);
  if (Number(sentBack)) tiles.push(['sentBack', sentBack]);
  if (tiles[1]) tiles.push(['net', net]);
  const test = livemode
    ? undefined
    : html` <span class="pill test-money">${voice.say('test')}</span>`;
  return html`<dl class="totals" part="totals">
    ${tiles.map(
      ([word, amount], at) =>
        html`<div>
          <dt>${voice.say(word, { count })}${at === 0 ? test : undefined}</dt>
          <dd>${verbatim(voice.money(amount, currency))}</dd>
        </div>`,
    )}
  </dl>`;
}

function renderRow(scene: Scene, section: string, payment: StaffPayment): TemplateResult {
  const { voice } = scene;
  const { id, orderId, customer, description, method, cases, currency } = payment;
  const [about] = section === 'cases' ? cases : [];
  const amount = about
    ? voice.money(about.amount, about.currency)
    : voice.money(payment.paidAmount ?? payment.amount, currency);
  const how = (about ?? payment).method && voice.method(about?.method ?? method!);
  const titles = cases.map((each) => caseText(voice, payment, each).title);
  const flags = [...new Set(titles)].map(
    (title) => html`<span class="pill alarming">${title}</span>`,
  );
  return html`<li>
    <button class="row" part="row" data-id="${section} ${id}" @click=${() => scene.open(payment)}>
      <span class="who"
        ><b>${verbatim(orderId)}</b> <bdi class="muted">${customer?.name ?? description}</bdi></span
      >
      <b class="sum">${verbatim(amount)}</b>
      <span class="when muted"
        >${joined(voice.moment(about?.at ?? payment.paidAt ?? payment.createdAt), how ?? voice.say('noMethod'))}</span
      >
      <span class="pills">${flags}${about ? undefined : renderStatus(voice, payment)}</span>
    </button>
  </li>`;
}

const renderRows = (scene: Scene, section: string, payments: StaffPayment[]): TemplateResult =>
  html`<ul class="rows">
    ${repeat(
      payments,
      ({ id }) => id,
      (payment) => renderRow(scene, section, payment),
    )}
  </ul>`;

function renderCases(scene: Scene, { cases }: StaffOverview): TemplateResult | undefined {
  const { voice, desk } = scene;
  if (cases.payments.length === 0 || desk.filter.hasCases) return undefined;
  const showAll = (): void => void desk.search({ hasCases: true });
  return html`<section class="attention" part="cases" aria-labelledby="cases">
    <h3 id="cases">
      ${icon(ICONS.alert)}${voice.say('attention')} (${cases.payments.length}${cases.next && '+'})
    </h3>
    ${renderRows(scene, 'cases', cases.payments.slice(0, SHOWN_CASES))}
    ${cases.payments[SHOWN_CASES] && html`<button class="link" @click=${showAll}>${voice.say('moreCases')}</button>`}
  </section>`;
}

let typing: ReturnType<typeof setTimeout> | undefined;

function renderSearch({ desk, voice }: Scene, { methods }: StaffOverview): TemplateResult {
  const { filter } = desk;
  const valueOf = ({ target }: Event): string => (target as HTMLInputElement).value;
  const set = (name: keyof Filter) => (event: Event) =>
    desk.search({ ...desk.filter, [name]: valueOf(event) });
  const searchNow = (event?: Event): void => {
    event?.preventDefault();
    clearTimeout(typing);
    void desk.search(desk.filter);
  };
  const onTyping = (event: Event): void => {
    desk.filter = { ...desk.filter, q: valueOf(event) };
    clearTimeout(typing);
    typing = setTimeout(searchNow, TYPING_PAUSE_MS);
  };
  const select = (name: 'status' | 'method', options: string[][]): TemplateResult =>
    html`<label class="field"
      ><span>${voice.say(name)}</span
      ><select @change=${set(name)}>
        ${[['', voice.say('any')], ...options].map(
          ([value, label]) =>
            html`<option value=${value!} .selected=${live(value === (filter[name] ?? ''))}>
              ${label}
            </option>`,
        )}
      </select></label
    >`;
  const date = (name: 'from' | 'to'): TemplateResult =>
    html`<label class="field"
      ><span>${voice.say(name)}</span
      ><input type="date" .value=${filter[name] ?? ''} @change=${set(name)}
    /></label>`;
  const inUse = [filter.status, filter.method, filter.from, filter.to].filter(Boolean).length;
  return html`<form class="search" part="search" role="search" @submit=${searchNow}>
    <label class="field"
      ><span>${voice.say('search')} <span class="muted">${voice.say('searchHint')}</span></span
      ><input
        type="search"
        maxlength="500"
        autocomplete="off"
        spellcheck="false"
        .value=${live(filter.q ?? '')}
        @input=${onTyping}
    /></label>
    <details>
      <summary class="link">
        ${voice.say('filters')}${inUse ? ` (${inUse})` : ''}${icon(ICONS.down)}
      </summary>
      <div class="fields">
        ${select(
          'status',
          STATUSES.map((status) => [status, voice.say(`status_${status}`)]),
        )}
        ${select(
          'method',
          methods.map((id) => [id, voice.method(id)]),
        )}${date('from')}${date('to')}
      </div>
    </details>
    <button hidden></button>
  </form>`;
}

function renderResults(scene: Scene): TemplateResult {
  const { desk, voice } = scene;
  const { list, filter, trouble } = desk;
  if (!list)
    return html`<p class="empty muted">${voice.say(trouble ? 'error_read' : 'loading')}</p>`;
  const nothing = isBackwards(filter)
    ? 'badPeriod'
    : isFiltered(filter)
      ? 'noResults'
      : 'noPayments';
  if (!list.payments[0]) return html`<p class="empty muted">${voice.say(nothing)}</p>`;
  return html`${renderRows(scene, 'all', list.payments)}
  ${list.next && html`<button class="button plain" part="button" @click=${() => desk.showMore()}>${voice.say('more')}</button>`}`;
}

export function renderList(scene: Scene, overview: StaffOverview): TemplateResult {
  const { desk, voice, question } = scene;
  const { by, can, display, shop, today, since, totals, till } = overview;
  const { filter, list } = desk;
  const askExport = (): void => {
    const answers = {
      from: filter.from || today,
      to: filter.to || today,
      dialect: voice.lang === 'id' ? 'excel' : 'plain',
    };
    scene.ask({ act: 'export', answers });
  };
  const heading = filter.hasCases ? 'attention' : isFiltered(filter) ? 'results' : 'allPayments';
  return html`<header>
      <div>
        <h2 id="top" tabindex="-1">${joined(voice.say('title'), shop)}</h2>
        <p class="muted">${voice.say(display ? 'signedInAt' : 'signedIn', { by, display })}</p>
      </div>
      ${can.includes('export') ? html`<button class="button plain" part="button" data-id="export" @click=${askExport}>${voice.say('export')}</button>` : undefined}
    </header>
    ${question && renderQuestion(scene, question)}${renderOutcome(scene)}
    ${notice(overview.cases.complete ? undefined : voice.say('incomplete'))}
    ${till && renderTill(scene, till)}${renderCases(scene, overview)}
    <section aria-labelledby="today">
      <h3 id="today">
        ${since ? voice.say('shift', { time: voice.moment(since) }) : voice.say('today', { date: voice.day(today) })}
        <span class="muted">${voice.zone()}</span>
      </h3>
      ${totals[0] ? totals.map((total) => renderTotal(scene, total)) : html`<p class="muted">${voice.say(since ? 'nothingInShift' : 'nothingToday')}</p>`}
    </section>
    ${renderSearch(scene, overview)}
    <section part="list" aria-labelledby="all">
      <div class="heading">
        <h3 id="all">${voice.say(heading)}</h3>
        ${isFiltered(filter) ? html`<button class="link" @click=${() => desk.search({})}>${voice.say('clearFilters')}</button>` : undefined}
      </div>
      <p class="live" role="status">
        ${list && isFiltered(filter) ? voice.say('found', { count: list.payments.length }) : undefined}
      </p>
      ${renderResults(scene)}
    </section>`;
}
