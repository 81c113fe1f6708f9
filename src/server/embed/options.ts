import * as z from 'zod';
import { normalizeTag } from '../../locales/tags.js';
import type { MethodId } from '../../protocol/methods.js';
import { optional, text } from '../actions/inputs/fields.js';
import { validate } from '../validate.js';

export interface EmbedOptions {
  /** A language tag. Without one the screen is drawn in English, and the element follows the page. */
  lang?: string;
  /** The method to start with. The default is the session's only one, if it has only one. */
  method?: MethodId;
  theme?: 'light' | 'dark' | 'auto';
  /** Fills the screen, as for a till's customer display. */
  kiosk?: boolean;
  /** The nonce of the page's Content Security Policy, for the scripts and the styles. */
  nonce?: string;
  /** Where the page finds the server's routes, such as `/pay`. The default is `publicUrl`. */
  endpoint?: string;
}

export const embedShape = z.strictObject({
  lang: optional(
    text(200)
      .transform(normalizeTag)
      .pipe(
        z.string().regex(/^([a-z]{2,8}(-[a-z\d]{1,8})*|\*)$/, 'must be a language tag, such as id'),
      )
      // What an Accept-Language says for any language.
      .transform((tag) => (tag === '*' ? undefined : tag)),
  ).describe('A language tag, such as id.'),
  method: optional(text(64).toLowerCase()).describe('The method to start with, such as qris.'),
  theme: optional(
    text(64)
      .toLowerCase()
      .pipe(z.enum(['light', 'dark', 'auto'], 'must be light, dark or auto')),
  ).describe('light, dark or auto.'),
  kiosk: optional(z.boolean('must be true or false')).describe('true fills the screen.'),
  nonce: optional(
    text(512).regex(
      /^[\w+/-]+={0,2}$/,
      "must be the base64 value alone, without 'nonce-…' around it",
    ),
  ).describe("The nonce of your page's Content Security Policy."),
  endpoint: optional(
    text(2000).regex(
      /^(https?:\/\/[^\s/\\?#]+|(?=\/(?!\/)))(\/[^\s\\?#]*)?$/i,
      'must be a path such as /pay, or an http(s) URL, with no query',
    ),
  ).describe("Where the page finds the server's routes. The default is its public URL."),
});

export const readEmbedOptions = (given: unknown): EmbedOptions =>
  validate('embed', embedShape, given ?? {});
