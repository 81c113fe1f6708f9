import { webUrl } from '../shared/templates.js';

/** Schemes that run script or open local content, however the rest of the address looks. */
const BARRED = /script|^(data|blob|file|filesystem|about|view-source|content|jar)$/i;

/** The address if it leads to a web page or an app, else undefined. */
export function linkUrl(url: string): string | undefined {
  // Browsers skip control characters in a scheme, so only one without any is trusted.
  const scheme = /^\s*([a-z][a-z\d+.-]*):\/\//i.exec(url)?.[1];
  return webUrl(url) ?? (scheme && !BARRED.test(scheme) ? url.trim() : undefined);
}

/** Whether a wallet's app could be on this device. */
export const isHandheld = (): boolean =>
  /Android|iPhone|iPad|Mobi/.test(navigator.userAgent) || matchMedia('(pointer:coarse)').matches;

/** Posts from a form of its own in the body, clear of any form that the element is in. */
export function postForm(url: string, fields: Record<string, string>): HTMLFormElement {
  const form = document.createElement('form');
  // A field called "submit" or "append" would hide the form's own method of that name.
  const { submit } = form;
  Object.assign(form, {
    method: 'post',
    action: url,
    target: '_top',
    hidden: true,
    acceptCharset: 'utf-8',
  });
  form.append(
    ...Object.entries(fields).map(([name, value]) =>
      Object.assign(document.createElement('input'), { type: 'hidden', name, value }),
    ),
  );
  document.body.append(form);
  submit.call(form);
  return form;
}
