import { barePhone } from '../../protocol/phone.js';
import type { AttemptRequest, Customer, Item } from '../../contract/provider.js';

// Midtrans refuses a body over 16 KB. The items are only for show, so they are what gives way.
const MAX_ITEM_BYTES = 8000;
// Permata and Indomaret take a dot only between two other characters.
const EMAIL = /^[\w+'-]+(\.[\w+'-]+)*@[\w-]+(\.[\w-]+)+$/;

/** One line of at most `length` UTF-16 units, with no character cut in half. */
export function clip(text: string, length: number): string {
  // Alfamart reads a vertical bar as the end of a field.
  const line = text.replace(/[\s\p{Cc}|]+/gu, ' ').trim();
  return line
    .slice(0, length)
    .replace(/[\ud800-\udbff]$/, '')
    .trimEnd();
}

/** An Indonesian number as `62…`, however it was written. */
function indonesianPhone(phone: string | undefined): string | undefined {
  const national = /^(?:(?:\+|00)?620?|0)([1-9]\d{6,11})$/.exec(barePhone(phone))?.[1];
  return national && `62${national}`;
}

/** Any number as its country code and digits. A foreign one must start with `+` or `00`. */
export function internationalPhone(phone: string | undefined): string | undefined {
  return indonesianPhone(phone) ?? /^(?:\+|00)(?!62)([1-9]\d{7,14})$/.exec(barePhone(phone))?.[1];
}

function itemDetails(items: Item[] | undefined): object[] | undefined {
  if (!items?.length) return undefined;
  const details = items.map((item) => ({
    id: clip(item.id ?? '', 50) || undefined,
    name: clip(item.name, 50) || '-',
    price: Number(item.price),
    quantity: item.quantity,
  }));
  return Buffer.byteLength(JSON.stringify(details)) <= MAX_ITEM_BYTES ? details : undefined;
}

/** Leaves out what some bank would refuse the whole charge for. */
function customerDetails(customer: Customer | undefined): object | undefined {
  const phone = indonesianPhone(customer?.phone);
  const email = customer?.email?.trim() ?? '';
  const details = {
    // BCA takes 30 characters.
    first_name: clip(customer?.name ?? '', 30) || undefined,
    email: email.length <= 255 && EMAIL.test(email) ? email : undefined,
    // BNI takes Indonesian numbers only.
    phone: phone && `+${phone}`,
  };
  return Object.values(details).some(Boolean) ? details : undefined;
}

/** The fields that a charge and a Snap page have in common. */
export function orderFields(request: AttemptRequest): object {
  return {
    transaction_details: { order_id: request.reference, gross_amount: Number(request.amount) },
    item_details: itemDetails(request.items),
    customer_details: customerDetails(request.customer),
    custom_field1: clip(request.orderId, 255),
  };
}

export function notificationHeader(request: AttemptRequest): Record<string, string> {
  // The header is a comma-separated list.
  return { 'x-override-notification': new URL(request.webhookUrl).href.replaceAll(',', '%2C') };
}
