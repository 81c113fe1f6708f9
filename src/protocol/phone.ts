/** Arabic and Persian digits, whose last four bits are their values. */
const EASTERN_DIGIT = /[\u0660-\u0669\u06f0-\u06f9]/g;

/** A phone number as it was typed, pasted or autofilled, without what only lays it out. */
export const barePhone = (typed: string = ''): string =>
  typed
    .normalize('NFKC')
    .replace(EASTERN_DIGIT, (digit) => `${digit.charCodeAt(0) % 16}`)
    .replace(/^\s*tel:|[\s.()\u2212\p{Pd}\p{Cf}]/giu, '');

/** Whether it could be a phone number anywhere. Each provider has the last word on its own. */
export const isPhone = (typed?: string): boolean => /^\+?\d{5,17}$/.test(barePhone(typed));
