// A wallet can send the buyer back before the server has heard of the payment.
import { byId } from './dom.js';

const POLL_MS = 2000;
const shown = byId('outcome');

async function refresh(): Promise<void> {
  const page = await (await fetch(location.pathname)).text();
  const latest = new DOMParser().parseFromString(page, 'text/html').getElementById(shown.id);
  if (latest && latest.textContent !== shown.textContent) location.reload();
}

async function poll(): Promise<void> {
  if (!document.hidden) await refresh().catch(() => undefined);
  setTimeout(poll, POLL_MS);
}

void poll();
