// The total here is for show. The server prices the order again from the quantities alone.
import { formatPrice } from '../money.js';
import { byId } from './dom.js';

const basket = byId<HTMLFormElement>('basket');
const quantities = [...basket.querySelectorAll('input')];

function showTotal(): void {
  let count = 0;
  let total = 0;
  for (const { value, validity, dataset } of quantities) {
    const quantity = validity.valid ? Number(value) : 0;
    count += quantity;
    total += quantity * Number(dataset.price);
  }
  byId('count').textContent = String(count);
  byId('total').textContent = formatPrice(total, basket.dataset.currency!);
  byId<HTMLButtonElement>('check-out').disabled = count === 0;
}

function change(): void {
  // It was about the basket as it stood.
  byId('refusal')?.remove();
  showTotal();
}

for (const input of quantities) {
  for (const button of input.parentElement!.querySelectorAll('button')) {
    button.addEventListener('click', () => {
      input.stepUp(Number(button.value));
      change();
    });
  }
}
basket.addEventListener('input', change);
// Going back to this page restores its quantities.
addEventListener('pageshow', showTotal);
