import { methodTraits } from '../../protocol/methods.js';
import type { MethodView } from '../../protocol/view.js';

const NEEDS = new Map<string, MethodView['needs']>([
  ['ovo', 'phone'],
  ['gopay_link', 'phone'],
  ['google_pay', 'token'],
]);
const SAVABLE = ['card', 'dana', 'shopeepay', 'maya', 'gopay_link', 'xendit_link'];
const RUPIAH_METHODS = 'qris gopay shopeepay dana ovo card va_bca va_bri va_mandiri alfamart';

export function describeMethod(name: string, saving: boolean): MethodView {
  const id = name.trim().toLowerCase();
  return {
    id,
    kind: methodTraits(id).kind,
    needs: NEEDS.get(id),
    savable: (saving && SAVABLE.includes(id)) || undefined,
    links: id === 'gopay_link' || undefined,
  };
}

export function usualMethods(currency: string, savableOnly: boolean): string[] {
  const ids = currency === 'IDR' ? RUPIAH_METHODS.split(' ') : ['card'];
  return ids.filter((id) => !savableOnly || SAVABLE.includes(id));
}
