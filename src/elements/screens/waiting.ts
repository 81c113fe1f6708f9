import type { TemplateResult } from 'lit';
import { html } from '../base/html.js';
import { icon, ICONS } from '../base/templates.js';
import type { Fact } from './facts.js';
import { printSlip, type Slip } from './print.js';
import type { ActionScene, Scene } from './scene.js';

const HOUR_MS = 3_600_000;
const ANSWER_WITHIN_MS = 8000;

function clockFace(ms: number): string {
  const seconds = Math.max(0, Math.ceil(ms / 1000));
  return [seconds / 3600, (seconds / 60) % 60, seconds % 60]
    .map((part) => `${Math.floor(part)}`.padStart(2, '0'))
    .join(':')
    .replace(/^00:/, '');
}

/** A countdown in the last hour, and before that the date and time. */
export function renderTimer({ session, text }: Scene): TemplateResult {
  const { phase, deadline } = session.screen;
  const { timeLeft } = session;
  const isLive = phase === 'action' && !isNaN(timeLeft);
  const isFar = isLive && timeLeft > HOUR_MS;
  const look = !isLive ? 'unseen' : timeLeft < 60_000 ? 'bad' : '';
  const label = `${text.t(isFar ? 'payBefore' : 'payWithin')} `;
  const time = isFar ? text.moment(deadline!) : clockFace(isLive ? timeLeft : 0);
  return html`<p class="timer ${look}" part="timer" role="timer">
    <span>${label}</span><b dir=${isFar ? 'auto' : 'ltr'} translate="no">${time}</b>
  </p>`;
}

/** What a code that leaves the screen, on paper or as a picture, must take along. */
export function orderFacts({ session, text }: Scene): Fact[] {
  const { view } = session;
  const { deadline } = session.screen;
  return [
    [text.t('receiptOrder'), view?.orderId],
    [text.t('payBefore'), deadline ? text.moment(deadline) : undefined],
  ];
}

async function askProvider({ session, text, note, tell }: ActionScene): Promise<void> {
  const attemptId = session.view?.attempt?.id;
  note({ asking: true });
  session.say();
  const patience = new Promise((resolve) => setTimeout(resolve, ANSWER_WITHIN_MS));
  await Promise.race([session.connection.refresh(), patience]);
  note({ asking: false });
  // Any other screen is an answer in itself.
  if (session.phase !== 'action' || session.view?.attempt?.id !== attemptId) return;
  tell(text.t(session.state.connection === 'offline' ? 'offlineNotice' : 'notPaidYet'));
}

export function renderPaidButton(scene: ActionScene): TemplateResult | undefined {
  if (!scene.session.screen.may.sayPaid) return;
  const { asking = false } = scene.progress;
  return html`<button
    class="button plain"
    part="button paid-button"
    aria-disabled=${asking}
    @click=${() => asking || askProvider(scene)}
  >
    ${scene.text.t(asking ? 'asking' : 'havePaid')}
  </button>`;
}

export const renderPrintButton = (scene: Scene, slip: () => Slip): TemplateResult =>
  html`<button
    class="button plain square"
    part="button print-button"
    title=${scene.text.t('print')}
    aria-label=${scene.text.t('print')}
    @click=${() => printSlip(scene, slip())}
  >
    ${icon(ICONS.printer)}
  </button>`;

export const renderActions = (...buttons: unknown[]): TemplateResult =>
  html`<div class="actions" part="actions">${buttons}</div>`;
