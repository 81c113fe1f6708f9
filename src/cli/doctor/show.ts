import { PayError } from '../../protocol/errors.js';
import type { SetupCheck, SetupPayment } from '../../server/index.js';
import { printable } from '../../service/terminal.js';
import { drawQr } from '../draw-qr.js';

const WIDEST = 120;
const NARROWEST_MESSAGE = 40;

function wrap(text: string, width: number): string[] {
  const lines = [''];
  for (const word of text.split(/\s+/)) {
    const line = lines.at(-1)!;
    if (line && line.length + word.length >= width) lines.push(word);
    else lines[lines.length - 1] = line ? `${line} ${word}` : word;
  }
  return lines;
}

/** With no `width`, as in a pipe, each check stays on one line. */
export function tableOf(checks: SetupCheck[], width?: number): string {
  const nameWidth = Math.max(...checks.map(({ name }) => name.length));
  const rows = checks.map(({ name, ok, skipped, message }, at) => {
    const start = `${!ok ? 'FAIL' : skipped ? 'skip' : 'ok  '}  ${name.padEnd(nameWidth)}  `;
    const repeated = !ok && message === checks[at - 1]?.message;
    const room = width ? Math.min(width, WIDEST) - start.length : Infinity;
    const lines = wrap(repeated ? 'The same.' : message, Math.max(room, NARROWEST_MESSAGE));
    return start + lines.join(`\n${' '.repeat(start.length)}`);
  });
  const failed = checks.filter(({ ok }) => !ok).length;
  const skipped = checks.filter((check) => check.skipped).length;
  const counts = `${checks.length - failed - skipped} passed, ${failed} failed, ${skipped} not tried.`;
  return `${rows.join('\n')}\n\n${counts}`;
}

export async function showPayment(
  { provider, method, amount, currency, buyerFee, action }: SetupPayment,
  terminal: NodeJS.WriteStream,
): Promise<void> {
  const say = (text: string): void => void terminal.write(`${printable(text)}\n`);
  if (action.type !== 'qr' && action.type !== 'code' && action.type !== 'redirect') {
    const message = `${method} needs a browser. Pick a QR, a number or a hosted page.`;
    throw new PayError('invalid_request', message);
  }
  const fee = buyerFee ? `, plus a fee of ${buyerFee},` : '';
  say(`Pay ${amount} ${currency}${fee} by ${method} through ${provider}:\n`);
  if (action.type === 'code') {
    if (action.billerCode) say(`  Biller code  ${action.billerCode}`);
    say(`  Number       ${action.number}`);
  } else {
    const text = action.type === 'qr' ? action.payload : action.url;
    const scanned = (action.type === 'redirect' && action.qr) || text;
    // A link that is too long to draw can still be opened.
    await drawQr(scanned, terminal).catch(() => undefined);
    say(text);
  }
  say('\nWaiting for the payment and its webhook. Ctrl-C cancels it.\n');
}
