import type { SandboxPayment } from './types.js';

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

const STYLE = `
  body { margin: 0; min-height: 100vh; display: grid; place-items: center; background: #eef1f5;
    color: #16202c; font: 16px/1.5 system-ui, sans-serif }
  main { box-sizing: border-box; width: min(92vw, 24rem); padding: 2rem; border-radius: 1rem;
    background: #fff; box-shadow: 0 8px 32px #16202c1a }
  h1 { margin: .5rem 0 0; font-size: 1.75rem }
  p { margin: 0; color: #526071; overflow-wrap: anywhere }
  form { display: grid; gap: .75rem; margin-top: 1.5rem }
  button { padding: .8rem; border: 1px solid #8793a3; border-radius: .6rem; background: #fff;
    color: inherit; font: inherit; font-weight: 600; cursor: pointer }
  button:first-of-type { border-color: #16202c; background: #16202c; color: #fff }
  @media (prefers-color-scheme: dark) {
    body { background: #0f141c; color: #eef1f5; color-scheme: dark }
    main, button { background: #1b2330 }
    p { color: #a6b0c0 }
    button:first-of-type { border-color: #eef1f5; background: #eef1f5; color: #16202c } }`;

/** A page of the sandbox. `content` is HTML. */
export function sandboxPage(title: string, content: string): Response {
  const html = `<!doctype html><html lang="en"><meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>${escapeHtml(title)}</title><style>${STYLE}</style><main>${content}</main></html>`;
  return new Response(html, { headers: { 'content-type': 'text/html; charset=utf-8' } });
}

/** Stands in for a provider's payment page or a wallet's app. */
export function hostedPage(payment: SandboxPayment): Response {
  const { provider, currency, amount, reference, status } = payment;
  const saving = payment.approvesTo === 'saved';
  const heading = saving ? 'Save this method' : `${currency} ${amount.toLocaleString('en')}`;
  const choice =
    status === 'pending'
      ? `<form method="post">
          <button name="choice" value="pay">${saving ? 'Approve' : 'Pay'}</button>
          <button name="choice" value="fail">Decline</button>
        </form>`
      : `<p role="status">This payment is ${status}.</p>`;
  return sandboxPage(
    `${provider} simulator`,
    `<p>${provider} simulator: no money moves</p><h1>${escapeHtml(heading)}</h1>
     <p>${escapeHtml(reference)}</p>${choice}`,
  );
}
