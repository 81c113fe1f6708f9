import { PayError } from '../../protocol/errors.js';
import type { SessionView } from '../../protocol/view.js';

/** Large enough to outlast a chat app's recompression. */
const PIXELS_PER_MODULE = 12;

/** The code that the view would show, as a PNG. So there is none while money is being checked. */
export async function qrImageOf({ status, attempt, checking }: SessionView): Promise<Buffer> {
  const action = attempt?.action;
  const text = action?.type === 'qr' ? action.payload : action?.type === 'redirect' && action.qr;
  if (!text) {
    const cause =
      status !== 'open'
        ? `it is ${status}`
        : checking
          ? 'a payment for its order is being checked'
          : 'no QR is live. Name a method that has one, such as qris';
    throw new PayError('no_qr', `This session has no QR to show: ${cause}.`, 409);
  }
  const { default: qrcode } = await import('qrcode');
  // EMVCo demands the byte mode.
  return qrcode.toBuffer([{ data: Buffer.from(text), mode: 'byte' }], { scale: PIXELS_PER_MODULE });
}
