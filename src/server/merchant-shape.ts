import * as z from 'zod';
import { isContactUrl } from '../protocol/contact-url.js';

/** Who the buyer pays: the shop, or one of its outlets. */
export const merchantShape = z.strictObject({
  name: z.string().trim().min(1, 'must not be empty').max(100),
  logoUrl: z
    .string()
    .trim()
    .max(20_000)
    .regex(
      /^(https?:\/\/|\/|data:image\/|$)/i,
      'must be an http(s) URL, a path from the root, or a data:image URL',
    )
    .nullish()
    .transform((url) => url || undefined)
    .optional(),
  contactUrl: z
    .string()
    .trim()
    .max(2000)
    .refine(
      (url) => !url || (isContactUrl(url) && URL.canParse(url)),
      'must be an https:, mailto: or tel: address, such as https://wa.me/6281234567890',
    )
    .nullish()
    .transform((url) => url || undefined)
    .optional(),
});
