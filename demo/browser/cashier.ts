import type { openCheckout } from 'pay-elements';
import { byId, post } from './dom.js';

declare const PayElements: { open: typeof openCheckout };

const MAX_DIGITS = 8;

const till = byId<HTMLFormElement>('till');
const amount = byId<HTMLInputElement>('amount');
const status = document.querySelector('pay-status')!;
const typedDigits = (): string => amount.value.replace(/\D/g, '');
const confirmButtons = [byId('confirm'), byId('confirm-here')];
let busy = false;

function showAmount(digits: string): void {
  const value = Number(digits.slice(0, MAX_DIGITS));
  amount.value = value ? value.toLocaleString('id') : '';
}

function offerConfirm(offered: boolean): void {
  for (const button of confirmButtons) button.hidden = !offered;
}

function showSale(sale?: { orderId: string; token: string }): void {
  status.token = sale?.token;
  byId('sale').hidden = !sale;
  offerConfirm(false);
  byId('sandbox')?.setAttribute('data-order', sale?.orderId ?? '');
}

/** One request at a time, so that a double tap rings up one sale. */
async function act(step: () => Promise<unknown>): Promise<void> {
  if (busy) return;
  busy = true;
  byId('till-problem').textContent = '';
  await step().catch(({ message }: Error) => (byId('till-problem').textContent = message));
  busy = false;
}

for (const key of till.querySelectorAll<HTMLButtonElement>('.keys button')) {
  key.addEventListener('click', () =>
    showAmount(key.value ? typedDigits() + key.value : typedDigits().slice(0, -1)),
  );
}

// Dropping the separator from a pasted "25.000,00" would charge a hundred times as much.
amount.addEventListener('paste', (event) => {
  if (/^\s*(Rp\s*)?(\d+|\d{1,3}(\.\d{3})+)\s*$/i.test(event.clipboardData!.getData('text'))) return;
  event.preventDefault();
  byId('till-problem').textContent = till.dataset.badPaste!;
});
amount.addEventListener('input', () => showAmount(typedDigits()));

async function ringUp(): Promise<void> {
  if (!typedDigits()) throw new Error(till.dataset.noAmount);
  const printed = new FormData(till).get('code') === 'printed';
  showSale(await post('/kiosk/sales', { amount: typedDigits(), printed }));
  showAmount('');
}

/** The page behind a dialog cannot be pressed, so what ends a sale goes inside it meanwhile. */
async function showInDialog(): Promise<void> {
  const closed = PayElements.open({ token: status.token, theme: 'auto' });
  const controls = byId('dialog-controls');
  document.querySelector('pay-dialog')!.append(controls);
  await closed;
  till.append(controls);
}

till.addEventListener('submit', (event) => {
  event.preventDefault();
  void act(ringUp);
});

// With no new amount, it shows the current sale again: closing the dialog canceled nothing.
byId('charge-here').addEventListener('click', () =>
  act(async () => {
    if (typedDigits() || !status.token) await ringUp();
    void showInDialog();
  }),
);

for (const button of confirmButtons) {
  button.addEventListener('click', () => act(() => post('/kiosk/confirm')));
}
byId('clear').addEventListener('click', () =>
  act(() => post('/kiosk/clear').then(() => showSale())),
);

status.addEventListener('pay-change', ({ detail: { view } }) => {
  const action = view.attempt?.action;
  offerConfirm(action?.type === 'qr' && !!action.confirmedByCashier);
});
