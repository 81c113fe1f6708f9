import type { TextKey } from '../../locales/en.js';
import type { Localizer } from '../base/localizer.js';

/** Words that are not in a language yet, since each element may have its own. */
export type Phrase = (text: Localizer) => string;

export const say =
  (key: TextKey, value?: Phrase): Phrase =>
  (text) =>
    text.t(key, value?.(text));

export const sayAll =
  (...phrases: Phrase[]): Phrase =>
  (text) =>
    phrases.map((phrase) => phrase(text)).join(' ');

/** The texts that stand in for others, where those would not fit. */
export type Voice = Partial<Record<string, TextKey>>;

/** For a session that takes no money. */
export const SAVING_VOICE: Voice = {
  payment: 'saveOnly',
  choose: 'chooseToSave',
  payWith: 'saveWith',
  changeWarning: 'stopsSaving',
  qrCode: 'plainQrCode',
  payWithin: 'finishWithin',
  payBefore: 'finishBefore',
  fiveMinutesLeft: 'fiveMinutesToFinish',
  oneMinuteLeft: 'oneMinuteToFinish',
  approveHint: 'confirmInApp',
  waiting: 'awaitingApproval',
  checking: 'awaitingApproval',
  checkingHint: 'updatesItself',
  lapsedHint: 'retryHint',
  failed: 'methodNotSaved',
  expired: 'methodNotSaved',
  canceled: 'methodNotSaved',
  unknown: 'methodNotSaved',
  invalid: 'methodNotSaved',
  expiredHint: 'canceledHint',
  error_failed: 'savingFailed',
  error_declined: 'savingFailed',
  error_not_approved: 'savingNotApproved',
};

/** For a customer who stands at the shop's counter, in front of the shop's own screen. */
export const TILL_VOICE: Voice = {
  invalid: 'tillClosed',
  invalidHint: 'askCashier',
  canceledHint: 'askCashier',
  expiredHint: 'askCashier',
  reversedHint: 'askCashier',
  unknownHint: 'askCashier',
  offlineHint: 'askCashier',
  offlineNotice: 'offline',
  noMethods: 'askCashier',
  drawFailed: 'askCashier',
};
