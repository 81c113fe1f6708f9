import type { TextKey } from '../../locales/en.js';
import type { KnownErrorCode } from '../../protocol/errors.js';
import type { Decline } from '../../protocol/view.js';
import type { Trouble } from './events.js';
import { lookUp } from './look-up.js';
import type { Phrase } from './phrases.js';

interface Advice {
  cause: TextKey;
  /** What the buyer can do about it. The default is to try again. */
  remedy?: TextKey;
}

type AdviceTable = Record<Decline | Trouble, Advice> & Partial<Record<KnownErrorCode, Advice>>;

const ADVICE: AdviceTable = {
  declined: { cause: 'error_declined' },
  insufficient_funds: { cause: 'error_insufficient_funds', remedy: 'topUp' },
  invalid_phone: { cause: 'error_invalid_phone', remedy: 'checkPhone' },
  limit_exceeded: { cause: 'error_limit_exceeded', remedy: 'raiseLimit' },
  account_blocked: { cause: 'error_account_blocked', remedy: 'askIssuer' },
  invalid_card: { cause: 'error_invalid_card', remedy: 'checkCard' },
  authentication_failed: { cause: 'error_authentication_failed', remedy: 'enterCodeAgain' },
  not_approved: { cause: 'error_not_approved', remedy: 'approveInTime' },
  link_failed: { cause: 'error_link_failed', remedy: 'linkAgain' },
  unavailable: { cause: 'error_unavailable' },
  method_unavailable: { cause: 'error_unavailable' },
  rate_limited: { cause: 'error_unavailable' },
  network: { cause: 'error_network' },
  blocked: { cause: 'error_blocked' },
  unsupported: { cause: 'error_unsupported' },
  unknown_method: { cause: 'error_unsupported' },
};

/** What went wrong, and what to do about it. `general` is the cause of a code that has none. */
export function advise(code: string, general: TextKey, hasOtherMethods: boolean): Phrase {
  const { cause, remedy }: Advice = lookUp(ADVICE, code, { cause: general });
  return (text) => {
    const what = text.spoken(`error_${code}`) ?? text.either(cause, general);
    const ownRemedy = remedy && text.spoken(remedy);
    if (!ownRemedy) return `${what} ${text.t(hasOtherMethods ? 'failedHint' : 'retryHint')}`;
    return `${what} ${ownRemedy}${hasOtherMethods ? ` ${text.t('orAnother')}` : ''}`;
  };
}
