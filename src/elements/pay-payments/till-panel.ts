import type { TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import type { StaffOverview, StaffPayment, TillOverview } from '../../protocol/staff.js';
import { html } from '../base/html.js';
import { icon, ICONS, verbatim } from '../base/templates.js';
import { notedSales, noteSale } from './noted.js';
import { joined, renderStatus } from './pieces.js';
import { questionAbout } from './question.js';
import type { Scene } from './scene.js';
import { statusOf } from './wording.js';

// What a display's cashier gets above the list.

/** More would push the sale itself off the screen. */
const SHOWN_ALARMS = 3;

interface Alarm {
  key: string;
  text: string;
  hint: string;
  button: string;
  press(): void;
}

function paidAlarm({ voice, redraw }: Scene, payment: StaffPayment): Alarm {
  const { id, orderId: order, paidAmount, currency } = payment;
  return {
    key: id,
    text: voice.say('earlierPaid', { order, amount: voice.money(paidAmount!, currency) }),
    hint: voice.say('earlierPaidAbout'),
    button: voice.say('noted'),
    press() {
      noteSale(id);
      redraw();
    },
  };
}

function strayAlarms(scene: Scene, payment: StaffPayment, isCurrent: boolean): Alarm[] {
  const { voice } = scene;
  return payment.cases
    .filter(({ type, reason }) => type === 'unexpected' && reason !== 'counted')
    .map(({ id, amount, currency }) => ({
      key: id,
      text: voice.say(isCurrent ? 'currentStray' : 'earlierStray', {
        order: payment.orderId,
        amount: voice.money(amount, currency),
      }),
      hint: voice.say('strayAbout'),
      button: voice.say('settle'),
      press: () => scene.open(payment),
    }));
}

/** Money that the cashier would not learn of by watching the current sale. */
export function renderAlarms(
  scene: Scene,
  { till, cases }: StaffOverview,
): TemplateResult | undefined {
  if (!till) return undefined;
  const noted = notedSales();
  const alarms = [
    ...till.paidOffScreen
      .filter(({ id }) => !noted.includes(id))
      .map((each) => paidAlarm(scene, each)),
    ...cases.payments
      .filter(({ id }) => id !== scene.desk.payment?.id)
      .flatMap((each) => strayAlarms(scene, each, each.id === till.sale?.id)),
  ];
  return html`<div class="alarms" role="alert">
    ${repeat(
      alarms.slice(0, SHOWN_ALARMS),
      ({ key }) => key,
      ({ text, hint, button, press }) =>
        html`<div class="alarm" part="alarm">
          <p><b>${text}</b><span>${hint}</span></p>
          <button class="button plain" part="button" @click=${press}>${button}</button>
        </div>`,
    )}
  </div>`;
}

function renderSale(scene: Scene, sale: StaffPayment, { device }: TillOverview): TemplateResult {
  const { voice, desk } = scene;
  const { amount, paidAmount = amount, currency, orderId, description } = sale;
  const mayConfirm = sale.isConfirmable && desk.overview!.can.includes('confirm');
  const confirm = (): void => {
    scene.open(sale);
    scene.ask(questionAbout('confirm', sale));
  };
  // With no word from the server, nothing is known of the display either.
  const deviceLine =
    device &&
    !desk.trouble &&
    html`<p class="device ${device === 'missing' ? 'alarming' : 'muted'}" part="device">
      ${device === 'missing' ? icon(ICONS.alert) : undefined}${voice.say(`device_${device}`)}
    </p>`;
  return html`<div class="heading">
      <b class="total">${verbatim(voice.money(paidAmount, currency))}</b
      >${renderStatus(voice, sale)}
    </div>
    <p><bdi>${joined(voice.say('order', { order: orderId }), description)}</bdi></p>
    ${deviceLine || undefined}
    ${mayConfirm ? html`<button class="button" part="button" @click=${confirm}>${voice.say('confirmSticker')}</button>` : undefined}`;
}

export function renderTill(scene: Scene, till: TillOverview): TemplateResult {
  const { voice } = scene;
  const { sale, previous } = till;
  const before =
    previous &&
    joined(
      voice.money(previous.paidAmount ?? previous.amount, previous.currency),
      previous.orderId,
      statusOf(voice, previous).label,
    );
  return html`<section
    class="till ${sale?.status === 'paid' ? 'won' : ''}"
    part="sale"
    aria-labelledby="sale"
  >
    <h3 id="sale">${voice.say('currentSale')}</h3>
    <div role="status">
      ${sale ? renderSale(scene, sale, till) : html`<p class="muted">${voice.say('noSale')}</p>`}
    </div>
    ${before && html`<button class="link" @click=${() => scene.open(previous)}>${voice.say('previousSale', { sale: before })}</button>`}
  </section>`;
}
