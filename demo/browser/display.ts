// A customer display: one element, and a new token for each sale.
import type {} from 'pay-elements';

const RECONNECT_MS = 2000;
const checkout = document.querySelector('pay-checkout')!;

function followTill(): void {
  const sales = new EventSource(`${location.pathname}/sales`);
  sales.onmessage = ({ data }) => (checkout.token = (JSON.parse(data) as { token?: string }).token);
  // A browser gives up for good on an error page, such as a proxy's, and nobody reloads a display.
  sales.onerror = () => {
    sales.close();
    setTimeout(followTill, RECONNECT_MS);
  };
}

followTill();
