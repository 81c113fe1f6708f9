import type { ControlName } from '../controls.js';
import type { PanelState } from '../routes/controls.js';
import { byId, post } from './dom.js';

const POLL_MS = 1000;
const NO_ORDER: PanelState = { hint: 'Ring up a sale.', available: [], webhooks: [], events: [] };

const panel = byId('sandbox');
const buttons = [...document.querySelectorAll<HTMLButtonElement>('[data-control]')];
const stateUrl = (): string => `/orders/${panel.dataset.order}/sandbox`;
let shown = '';
let latestRequest = 0;

function element(tag: string, ...children: (Node | string)[]): HTMLElement {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function describeWebhooks(webhooks: number[][]): string {
  const latest = webhooks[webhooks.length - 1];
  if (!latest) return 'No webhook yet.';
  const fate = latest.length ? `was answered ${latest.join(', ')}` : 'has not been delivered';
  return `Webhook ${webhooks.length} ${fate}.`;
}

function show(state: PanelState): void {
  if (shown === JSON.stringify(state)) return;
  shown = JSON.stringify(state);
  const { payment, hint, available, webhooks, events } = state;
  byId('payment').textContent = payment
    ? `${payment.provider} · ${payment.method}`
    : 'Nothing at the provider';
  byId('payment-status').textContent = byId('payment-status').dataset.status =
    payment?.status ?? '';
  byId('hint').textContent = hint;
  byId('webhooks').textContent = describeWebhooks(webhooks);
  // Not `disabled`, which would drop the focus from the button that was just pressed.
  for (const button of buttons) {
    const applies = available.includes(button.dataset.control as ControlName);
    button.setAttribute('aria-disabled', String(!applies));
  }
  const rows = events.map(({ type, detail, createdAt }) => {
    const time = new Date(createdAt).toLocaleTimeString('en-GB');
    return element('li', element('time', time), element('b', type), element('span', detail));
  });
  byId('events').textContent = '';
  byId('events').append(...rows.reverse());
}

async function refresh(): Promise<void> {
  const request = ++latestRequest;
  if (!panel.dataset.order) return show(NO_ORDER);
  try {
    const response = await fetch(stateUrl());
    const state = (await response.json()) as PanelState;
    if (request === latestRequest) show(state);
  } catch {
    // The checkout says when it is offline, and the next poll tries again.
  }
}

async function poll(): Promise<void> {
  if (!document.hidden) await refresh();
  setTimeout(poll, POLL_MS);
}

for (const button of buttons) {
  button.addEventListener('click', async () => {
    if (button.getAttribute('aria-disabled') === 'true') return;
    byId('problem').textContent = '';
    const dropWebhook = byId<HTMLInputElement>('drop').checked;
    await post(`${stateUrl()}/${button.dataset.control}`, { dropWebhook }).catch(
      ({ message }: Error) => (byId('problem').textContent = message),
    );
    await refresh();
  });
}

document.addEventListener('pay-change', refresh);
void poll();
