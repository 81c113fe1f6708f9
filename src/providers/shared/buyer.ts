import * as z from 'zod';
import type { Customer } from '../../contract/provider.js';
import { barePhone } from '../../protocol/phone.js';
import { invalidOption, requireKey } from './options.js';

// For providers that demand a name and an address, which a till has for no buyer.

const isEmail = (text: string): boolean => z.email().max(50).safeParse(text).success;

/** By default an address at a domain that takes no mail. */
export function requireEmail(provider: string, given: unknown = 'buyer@example.com'): string {
  const email = requireKey(provider, 'defaultEmail', given);
  if (isEmail(email)) return email;
  throw invalidOption(
    provider,
    'defaultEmail',
    'must be an e-mail address of at most 50 characters',
  );
}

/** What is missing or mistyped is replaced or left out, since it would have the payment refused. */
export function buyerOf(
  customer: Customer = {},
  defaultEmail: string,
): { name: string; email: string; phone?: string } {
  const email = customer.email?.trim() ?? '';
  const phone = barePhone(customer.phone).replace(/^(\+|00)?620?/, '0');
  return {
    name: customer.name?.replace(/[\s\p{Cc}]+/gu, ' ').trim() || 'Pelanggan',
    email: isEmail(email) ? email : defaultEmail,
    phone: /^0\d{8,13}$/.test(phone) ? phone : undefined,
  };
}
