import type { Request, RequestHandler } from 'express';
import { findLanguage, LANGUAGES, type Language } from '../words/languages.js';

const YEAR_MS = 365 * 24 * 60 * 60 * 1000;

/** The language that the visitor chose, or else the first that their browser asks for. */
export function languageOf(request: Request): Language {
  const chosen = /(?:^|; )demo_language=([\w-]+)/.exec(request.get('cookie') ?? '')?.[1];
  const wanted = [chosen, ...request.acceptsLanguages()];
  return wanted.map((tag) => findLanguage(tag)).find(Boolean) ?? LANGUAGES[0]!;
}

/** `?lang=id` on any page is kept in a cookie, so that it holds on the way back from a wallet too. */
export const chooseLanguage: RequestHandler = (request, response, next) => {
  const language = request.method === 'GET' && findLanguage(String(request.query.lang));
  if (!language) return next();
  response.cookie('demo_language', language.tag, { maxAge: YEAR_MS, sameSite: 'lax' });
  // Two slashes at the start would name another site.
  response.redirect(303, request.path.replace(/^[/\\]+/, '/'));
};
