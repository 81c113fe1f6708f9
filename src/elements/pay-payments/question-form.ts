import type { TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import { html } from '../base/html.js';
import { isFiltered } from './desk.js';
import {
  amountOf,
  offerOf,
  type Answers,
  type PaymentQuestion,
  type Question,
} from './question.js';
import type { Scene } from './scene.js';
import type { Word } from './voice.js';

// The form that stands between a button and what it does.

interface Form {
  heading: string;
  lines: (string | false | undefined)[];
  fields: unknown[];
  /** The button that does it. */
  action: string;
}

function field(scene: Scene, name: keyof Answers, label: Word, type = 'text'): TemplateResult {
  const { answers } = scene.question!;
  const onInput = ({ target }: Event): void => {
    answers[name] = (target as HTMLInputElement).value;
    scene.redraw();
  };
  return html`<label class="field"
    ><span>${scene.voice.say(label)}</span
    ><input
      type=${type}
      inputmode=${name === 'amount' ? 'decimal' : 'text'}
      maxlength="200"
      autocomplete="off"
      ?required=${type === 'date'}
      .value=${live(answers[name] ?? '')}
      @input=${onInput}
  /></label>`;
}

function choice(
  scene: Scene,
  name: keyof Answers,
  legend: Word,
  options: Record<string, string>,
): TemplateResult {
  const { answers } = scene.question!;
  const option = ([value, label]: [string, string]): TemplateResult => {
    const onChange = (): void => {
      answers[name] = value;
      scene.redraw();
    };
    return html`<label class="option"
      ><input
        type="radio"
        name=${name}
        .checked=${answers[name] === value}
        @change=${onChange}
      />${label}</label
    >`;
  };
  return html`<fieldset>
    <legend>${scene.voice.say(legend)}</legend>
    ${Object.entries(options).map(option)}
  </fieldset>`;
}

function refundForm(scene: Scene, question: PaymentQuestion): Form {
  const { voice } = scene;
  const { about, payment, answers } = question;
  const offer = offerOf(question)!;
  const { currency } = about ?? payment;
  const provider = voice.provider((about ?? payment).provider);
  const amount = amountOf(question);
  const isTransfer = answers.how === 'transfer';
  const what = !about
    ? 'refundAboutOrder'
    : about.type === 'refund_failed'
      ? 'refundAboutRetry'
      : 'refundAboutCase';
  const ways = {
    provider: voice.say('refundByProvider', { provider }),
    transfer: voice.say('refundByTransfer'),
  };
  return {
    heading: voice.say('refundAsk'),
    lines: [
      (offer.byProvider || !about) &&
        voice.say(what, { amount: voice.money(offer.amount, currency) }),
      !offer.byProvider && voice.say('refundOnlyTransfer', { provider }),
    ],
    fields: [
      about ? undefined : field(scene, 'amount', 'refundAmount'),
      offer.byProvider ? choice(scene, 'how', 'refundHow', ways) : undefined,
      isTransfer ? field(scene, 'reference', 'refundReference') : undefined,
      field(scene, 'note', 'note'),
    ],
    action: amount
      ? voice.say(isTransfer ? 'refundRecord' : 'refundDo', {
          amount: voice.money(amount, currency),
        })
      : voice.say('refund'),
  };
}

function paymentForm(scene: Scene, question: PaymentQuestion): Form {
  const { voice } = scene;
  const { act, about, payment } = question;
  if (act === 'refund') return refundForm(scene, question);
  const values = {
    amount: voice.money(amountOf(question)!, (about ?? payment).currency),
    asked: voice.money(payment.amount, payment.currency),
    provider: voice.provider(payment.provider),
  };
  const isUnseen = !about || about.type === 'unconfirmed' || about.type === 'charge_in_doubt';
  const isKept = about?.type === 'unexpected' && !!about.refund;
  const cautions: Record<typeof act, (Word | false)[]> = {
    refresh: [],
    confirm: [
      values.amount !== values.asked && 'confirmOther',
      about?.reason === 'replaced' && 'confirmReplaced',
      isUnseen && 'confirmUnseen',
    ],
    dismiss: [isUnseen && 'dismissUnseen', isKept && 'dismissKept'],
  };
  return {
    heading: voice.say(`${act}Ask`, values),
    lines: [...cautions[act], `${act}About` as const].map(
      (word) => word && voice.say(word, values),
    ),
    fields: act === 'refresh' ? [] : [field(scene, 'note', 'note')],
    action: voice.say(`${act}Do`, values),
  };
}

function exportForm(scene: Scene): Form {
  const { voice, desk } = scene;
  const { from, to, ...filter } = desk.filter;
  const dialects = { excel: voice.say('exportExcel'), plain: voice.say('exportPlain') };
  return {
    heading: voice.say('exportAsk'),
    lines: [voice.say('exportAbout'), isFiltered(filter) && voice.say('exportFiltered')],
    fields: [
      html`<div class="fields">
        ${field(scene, 'from', 'from', 'date')}${field(scene, 'to', 'to', 'date')}
      </div>`,
      choice(scene, 'dialect', 'exportFormat', dialects),
    ],
    action: voice.say('exportDo'),
  };
}

export function renderQuestion(scene: Scene, question: Question): TemplateResult {
  const { voice } = scene;
  const { isSending, error } = question;
  const { heading, lines, fields, action } =
    question.act === 'export' ? exportForm(scene) : paymentForm(scene, question);
  const leave = (): void => void (isSending || scene.ask());
  const onSubmit = (event: Event): void => {
    event.preventDefault();
    if (!isSending) scene.answer();
  };
  const onKey = (event: KeyboardEvent): void => {
    if (event.key !== 'Escape') return;
    event.stopPropagation();
    leave();
  };
  return html`<form
    class="question"
    part="question"
    aria-labelledby="question"
    @submit=${onSubmit}
    @keydown=${onKey}
  >
    <h3 id="question" tabindex="-1">${heading}</h3>
    ${lines.filter(Boolean).map((line) => html`<p>${line}</p>`)}${fields}
    <p class="bad" role="alert">${error}</p>
    <div class="actions">
      <button class="button" part="button" aria-disabled=${!!isSending}>
        ${isSending ? voice.say('working') : action}
      </button>
      <button
        class="button plain"
        part="button"
        type="button"
        aria-disabled=${!!isSending}
        @click=${leave}
      >
        ${voice.say('cancel')}
      </button>
    </div>
  </form>`;
}
