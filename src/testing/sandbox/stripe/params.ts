import * as z from 'zod';

type Tree = { [key: string]: Tree | string };

/** Reads `a[b][0]=c` into nested objects. */
export function parseForm(body: string): Tree {
  const root = Object.create(null) as Tree;
  for (const [name, value] of new URLSearchParams(body)) {
    const keys = name.replaceAll(']', '').split('[');
    const last = keys.pop() ?? '';
    let node = root;
    for (const key of keys) {
      if (typeof node[key] !== 'object') node[key] = Object.create(null) as Tree;
      node = node[key] as Tree;
    }
    node[last] = value;
  }
  return root;
}

const integer = z.string().regex(/^\d+$/, 'Invalid non-negative integer').transform(Number);
const positive = integer.refine((value) => value > 0, 'Must be at least 1');
const textUpTo = (length: number): z.ZodType<string> =>
  z.string().refine((text) => text !== '' && [...text].length <= length, 'Invalid string');
const metadata = z.record(z.string().max(40), textUpTo(500)).default({});

const lineShape = z.strictObject({
  quantity: positive,
  price_data: z.strictObject({
    currency: z.string().regex(/^(?!iqd|lyd)[a-z]{3}$/i, 'Invalid currency'),
    unit_amount: integer,
    product_data: z.strictObject({ name: textUpTo(250) }),
  }),
});

const toggle = z.strictObject({ enabled: z.stringbool() }).optional();

export const sessionParams = z.strictObject({
  mode: z.literal('payment'),
  success_url: z.url(),
  cancel_url: z.url().optional(),
  client_reference_id: textUpTo(200).optional(),
  customer_email: z.email().optional(),
  expires_at: integer.optional(),
  managed_payments: toggle,
  adaptive_pricing: toggle,
  metadata,
  payment_intent_data: z.strictObject({ metadata }).optional(),
  line_items: z
    .record(z.string(), lineShape)
    .transform((lines) => Object.values(lines))
    .refine((lines) => lines.length <= 100, 'At most 100 line items'),
});

export const refundParams = z.strictObject({
  payment_intent: z.string(),
  amount: positive.optional(),
  reason: z.enum(['duplicate', 'fraudulent', 'requested_by_customer']).optional(),
  metadata,
});

export function unitsPerWhole(currency: string): number {
  if (/^(bif|clp|djf|gnf|jpy|kmf|krw|mga|pyg|rwf|vnd|vuv|x[ao]f|xpf)$/i.test(currency)) return 1;
  return /^(bhd|jod|kwd|omr|tnd)$/i.test(currency) ? 1000 : 100;
}
