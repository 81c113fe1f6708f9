import type { TemplateResult } from 'lit';
import type { StaffCase, StaffPayment, StoryLine } from '../../protocol/staff.js';
import { html } from '../base/html.js';
import { icon, ICONS, verbatim } from '../base/templates.js';
import { joined, renderOutcome, renderStatus } from './pieces.js';
import { questionAbout, type Act } from './question.js';
import { renderQuestion } from './question-form.js';
import type { Scene } from './scene.js';
import type { Word } from './voice.js';
import { caseText, storyText, verdictOf } from './wording.js';

const CHEVRON = 'M15 6l-6 6 6 6';

/** What could be done, less what the token does not allow. */
function actsOn({ desk }: Scene, payment: StaffPayment, about?: StaffCase): Act[] {
  const { can } = desk.overview!;
  const { refund, isConfirmable } = about ?? payment;
  const acts: (Act | false | undefined)[] = [
    !about && !!payment.reference && !isConfirmable && 'refresh',
    isConfirmable && can.includes('confirm') && 'confirm',
    refund && can.includes('refund') && 'refund',
    about && !about.isBeingRefunded && can.includes('confirm') && 'dismiss',
  ];
  return acts.filter((act) => typeof act === 'string');
}

/** The buttons, or in their place the question that one of them has raised. */
function renderActs(
  scene: Scene,
  payment: StaffPayment,
  about?: StaffCase,
): TemplateResult | undefined {
  const { question, voice } = scene;
  if (question && 'key' in question && question.about?.id === about?.id)
    return renderQuestion(scene, question);
  const acts = actsOn(scene, payment, about);
  if (!acts[0])
    return (
      about &&
      html`<p class="muted">
        ${voice.say(about.isBeingRefunded ? 'beingRefunded' : 'mayNotSettle')}
      </p>`
    );
  return html`<div class="actions">
    ${acts.map(
      (act) =>
        html`<button
          class="button plain"
          part="button"
          data-id="${act} ${about?.id}"
          @click=${() => question?.isSending || scene.ask(questionAbout(act, payment, about))}
        >
          ${voice.say(act === 'refund' && !about && payment.cases[0] ? 'refundOrder' : act)}
        </button>`,
    )}
  </div>`;
}

function renderCase(scene: Scene, payment: StaffPayment, about: StaffCase): TemplateResult {
  const { title, text } = caseText(scene.voice, payment, about);
  return html`<section class="attention case" part="case">
    <h3>${icon(ICONS.alert)}${title}</h3>
    <p>${text}</p>
    <p class="muted">${verbatim(joined(scene.voice.method(about.method), about.reference))}</p>
    ${renderActs(scene, payment, about)}
  </section>`;
}

function renderFacts({ voice }: Scene, payment: StaffPayment): TemplateResult | undefined {
  const { customer, method, provider, fee, currency } = payment;
  const facts: [Word, string | undefined][] = [
    ['description', payment.description],
    ['customer', customer?.name],
    ['email', customer?.email],
    ['phone', customer?.phone],
    ['method', method && voice.method(method)],
    ['payerApp', payment.payerApp],
    ['accountNumber', payment.accountNumber],
    ['provider', voice.provider(provider)],
    ['reference', payment.reference],
    ['fee', fee && voice.money(fee, currency)],
    ['display', payment.display],
  ];
  const rows = facts
    .filter(([, value]) => value)
    .map(
      ([word, value]) =>
        html`<div>
          <dt>${voice.say(word)}</dt>
          <dd>${verbatim(value)}</dd>
        </div>`,
    );
  return (
    rows[0] &&
    html`<section part="details">
      <h3>${voice.say('details')}</h3>
      <dl class="details">${rows}</dl>
    </section>`
  );
}

function renderLine({ voice }: Scene, line: StoryLine): TemplateResult | undefined {
  const { at, by, note, type } = line;
  const text = storyText(voice, line);
  if (!text) return undefined;
  return html`<li class=${type}>
    <p>${text}</p>
    ${
      note &&
      html`<p>
        <q><bdi>${note}</bdi></q>
      </p>`
    }
    <p class="muted">
      ${joined(`${voice.moment(at)} ${voice.zone()}`, by && voice.say('by', { by }))}
    </p>
  </li>`;
}

export function renderPayment(scene: Scene, payment: StaffPayment): TemplateResult {
  const { voice, question } = scene;
  const { orderId, amount, paidAmount = amount, currency, livemode, story } = payment;
  // A try that got no answer may have closed the case, and its form has yet to say so.
  const asked = question && 'key' in question ? question.about : undefined;
  const cases =
    asked && !payment.cases.some(({ id }) => id === asked.id)
      ? [asked, ...payment.cases]
      : payment.cases;
  return html`<button class="link back" part="back" @click=${() => scene.open()}>
      ${icon(CHEVRON)}${voice.say('back')}
    </button>
    <div>
      <h2 id="top" tabindex="-1">${voice.say('order', { order: orderId })}</h2>
      <div class="heading">
        <b class="total">${verbatim(voice.money(paidAmount, currency))}</b>
        <span class="pills"
          >${livemode ? undefined : html`<span class="pill test-money">${voice.say('test')}</span>`}${renderStatus(voice, payment)}</span
        >
      </div>
    </div>
    <p part="verdict">${verdictOf(voice, payment)}</p>
    ${renderOutcome(scene)}${cases.map((about) => renderCase(scene, payment, about))}${renderActs(scene, payment)}
    <div class="columns">
      <section part="story">
        <h3>${voice.say('story')}</h3>
        ${
          story
            ? html`<ol class="story">
                ${story.map((line) => renderLine(scene, line))}
              </ol>`
            : html`<p class="muted">${voice.say('working')}</p>`
        }
      </section>
      ${renderFacts(scene, payment)}
    </div>`;
}
