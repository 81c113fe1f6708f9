import { barePhone } from '../../protocol/phone.js';

/** An Indonesian mobile number in E.164, from `0812-3456-7890`, `+62 (0)812…`, `62812…` or `812…`. */
export function indonesianMobile(typed: string | undefined): string | undefined {
  const national = /^(?:(?:\+|00)?62)?0?(8\d{8,11})$/.exec(barePhone(typed))?.[1];
  return national && `+62${national}`;
}
