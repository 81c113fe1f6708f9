import type { Open } from './errors.js';
import type { MethodKind } from './view.js';

/** Plain lettering on a colour near the brand's, dark enough to read. It copies no logo. */
export interface Badge {
  color: string;
  /** The lettering's colour. The default is white. */
  ink?: string;
  /** The default is the method's name. */
  text?: string;
}

export interface MethodTraits {
  /** As buyers know it. A language's `method_<id>` text comes first. */
  name: string;
  kind: MethodKind;
  /** Absent where there is no brand to show. */
  badge?: Badge;
  /** What a buyer enters before an account number to pay it from another bank. */
  bankCode?: string;
}

// prettier-ignore
const METHODS = {
  qris: { name: 'QRIS', kind: 'qr', badge: { color: '#1c1c1e' } },
  qrph: { name: 'QR Ph', kind: 'qr', badge: { color: '#1b3f94' } },

  gopay: { name: 'GoPay', kind: 'ewallet', badge: { color: '#007c9e' } },
  gopay_link: { name: 'GoPay', kind: 'ewallet', badge: { color: '#007c9e' } },
  shopeepay: { name: 'ShopeePay', kind: 'ewallet', badge: { color: '#d23c1b', text: 'SPay' } },
  dana: { name: 'DANA', kind: 'ewallet', badge: { color: '#0b74c9' } },
  ovo: { name: 'OVO', kind: 'ewallet', badge: { color: '#4c3494' } },
  linkaja: { name: 'LinkAja', kind: 'ewallet', badge: { color: '#d01b22' } },
  maya: { name: 'Maya', kind: 'ewallet', badge: { color: '#101010', ink: '#50e3a4' } },
  gcash: { name: 'GCash', kind: 'ewallet', badge: { color: '#0060e6' } },
  grabpay: { name: 'GrabPay', kind: 'ewallet', badge: { color: '#00843d', text: 'Grab' } },
  touchngo: { name: "Touch 'n Go", kind: 'ewallet', badge: { color: '#015ca9', text: 'TNG' } },

  va_bca: { name: 'BCA', kind: 'va', badge: { color: '#0060af' }, bankCode: '014' },
  va_bni: { name: 'BNI', kind: 'va', badge: { color: '#cc4510' }, bankCode: '009' },
  va_bri: { name: 'BRI', kind: 'va', badge: { color: '#00418c' }, bankCode: '002' },
  va_mandiri: { name: 'Mandiri', kind: 'va', badge: { color: '#002f5f', ink: '#ffc425' }, bankCode: '008' },
  va_permata: { name: 'Permata', kind: 'va', badge: { color: '#0a58e0' }, bankCode: '013' },
  va_cimb: { name: 'CIMB', kind: 'va', badge: { color: '#8c0b14' }, bankCode: '022' },
  va_bsi: { name: 'BSI', kind: 'va', badge: { color: '#007f7a' }, bankCode: '451' },
  va_maybank: { name: 'Maybank', kind: 'va', badge: { color: '#ffc83d', ink: '#101010' } },
  va_muamalat: { name: 'Muamalat', kind: 'va', badge: { color: '#5c2d82' } },
  va_bnc: { name: 'BNC', kind: 'va', badge: { color: '#ffd400', ink: '#101010' } },
  va_ocbc: { name: 'OCBC', kind: 'va', badge: { color: '#d8141c' } },
  va_danamon: { name: 'Danamon', kind: 'va', badge: { color: '#00543c' } },
  va_artha_graha: { name: 'Artha Graha', kind: 'va', badge: { color: '#1c3f7c', text: 'BAG' } },
  va_sampoerna: { name: 'Sampoerna', kind: 'va', badge: { color: '#a31621', text: 'BSS' } },

  alfamidi: { name: 'Alfamidi', kind: 'retail', badge: { color: '#d3151d' } },
  alfamart: { name: 'Alfamart', kind: 'retail', badge: { color: '#d3151d' } },
  indomaret: { name: 'Indomaret', kind: 'retail', badge: { color: '#005baa' } },

  card: { name: 'Card', kind: 'card' },
  google_pay: { name: 'Google Pay', kind: 'card', badge: { color: '#3c4043', text: 'GPay' } },

  midtrans_snap: { name: 'Midtrans', kind: 'hosted', badge: { color: '#002855' } },
  xendit_link: { name: 'Xendit', kind: 'hosted', badge: { color: '#1762ee' } },
  singapay_link: { name: 'SingaPay', kind: 'hosted' },
  stripe: { name: 'Stripe', kind: 'hosted', badge: { color: '#5851e6' } },
  paylater: { name: 'PayLater', kind: 'hosted' },
  sxpay: { name: 'SXPay', kind: 'hosted' },
  wayl: { name: 'Wayl', kind: 'hosted' },
} satisfies Record<string, MethodTraits>;

export type KnownMethodId = keyof typeof METHODS;

/** A built-in adapter's method, a saved method's id, or a method of your own adapter. */
export type MethodId = Open<KnownMethodId>;

const TRAITS = new Map<string, MethodTraits>(Object.entries(METHODS));

/** Undefined for a method that is not in the table. */
export const knownMethod = (id: MethodId): MethodTraits | undefined => TRAITS.get(id);

const NAMELESS_WORDS = ['va', 'link', 'snap'];

/** A short word in an id is most likely an abbreviation, as in `va_bjb`. */
function spell(word: string): string {
  const isAbbreviation = word.length < 4 && word !== 'pay';
  return isAbbreviation ? word.toUpperCase() : word.charAt(0).toUpperCase() + word.slice(1);
}

/** The traits of any method. One that is not in the table is named after its id. */
export function methodTraits(id: MethodId): MethodTraits {
  const known = knownMethod(id);
  if (known) return known;
  const words = id.split('_');
  const naming = words.filter((word) => !NAMELESS_WORDS.includes(word));
  const name = naming.map((word) => knownMethod(word)?.name ?? spell(word)).join(' ');
  return { name: name || id, kind: words[0] === 'va' ? 'va' : 'hosted' };
}
