// The keypad only rings sales up. <pay-payments> beside it says what becomes of them.
import type { openCheckout } from 'pay-elements';
import { byId, post } from './dom.js';
import { connectKeys, readRupiah } from './keypad.js';

declare const PayElements: { open: typeof openCheckout };

const till = byId<HTMLFormElement>('till');
const field = byId<HTMLInputElement>('amount');
const choice = till.elements.namedItem('code') as RadioNodeList | null;
const { endpoint, noAmount, badAmount } = till.dataset;
let sale = { orderId: till.dataset.order, token: till.dataset.token };
/** A Charge that has had no answer. Repeated as it was, it cannot make a second sale. */
let unanswered: { orderId: string; amount: string; printed: boolean } | undefined;
let busy = false;

function newOrderId(): string {
  const [random] = crypto.getRandomValues(new Uint32Array(1));
  return `POS-${random!.toString(16).padStart(8, '0').toUpperCase()}`;
}

/** One request at a time, so that a double tap rings up one sale. */
async function act(step: () => Promise<unknown>): Promise<void> {
  if (busy) return;
  busy = true;
  byId('till-problem').textContent = '';
  await step().catch(({ message }: Error) => {
    byId('till-problem').textContent = message;
    byId('till-problem').scrollIntoView({ block: 'nearest' });
  });
  busy = false;
}

async function ringUp(): Promise<void> {
  const amount = readRupiah(field.value);
  if (!amount || !Number(amount))
    throw new Error(amount || !field.value.trim() ? noAmount : badAmount);
  const printed = choice?.value === 'printed';
  if (unanswered?.amount !== amount || unanswered.printed !== printed) {
    unanswered = { orderId: newOrderId(), amount, printed };
  }
  sale = await post('/kiosk/sales', unanswered);
  unanswered = undefined;
  field.value = '';
  byId('sandbox')?.setAttribute('data-order', sale.orderId!);
}

/** The page behind a dialog cannot be pressed or read, so what ends a sale goes inside it meanwhile. */
async function showInDialog(): Promise<void> {
  const closed = PayElements.open({ token: sale.token, endpoint, theme: 'auto' });
  const dialog = document.querySelector('pay-dialog')!;
  const controls = byId('dialog-controls');
  byId('confirm-here').hidden = true;
  dialog.addEventListener('pay-change', ({ detail: { view } }) => {
    const action = view.attempt?.action;
    byId('confirm-here').hidden = !(action?.type === 'qr' && action.confirmedByCashier);
  });
  dialog.append(controls);
  await closed;
  till.append(controls);
}

connectKeys(till.querySelectorAll<HTMLButtonElement>('.keys button'), field);

if (choice) choice.value = localStorage.getItem('till-code') ?? 'provider';
till.addEventListener('change', () => choice && localStorage.setItem('till-code', choice.value));

till.addEventListener('submit', (event) => {
  event.preventDefault();
  void act(async () => {
    await ringUp();
    // On a phone the display is below the keypad, out of sight.
    const { top } = document.querySelector('iframe')!.getBoundingClientRect();
    if (top > till.getBoundingClientRect().bottom) void showInDialog();
  });
});

// With no new amount, it shows the current sale again: closing the dialog canceled nothing.
byId('charge-here').addEventListener('click', () =>
  act(async () => {
    if (field.value.trim() || !sale.token) await ringUp();
    void showInDialog();
  }),
);

byId('confirm-here').addEventListener('click', () =>
  act(() => post(`/kiosk/sales/${sale.orderId}/confirm`)),
);

byId('clear').addEventListener('click', () =>
  act(async () => {
    await post('/kiosk/clear');
    sale.token = undefined;
  }),
);
