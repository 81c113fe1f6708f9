import type { AttemptRequest } from '../../contract/provider.js';

const LONGEST_URL = 255;

/** The server's own return route redirects to a `returnUrl` that is too long for a provider. */
export const shortReturnUrl = ({ returnUrl, callbackUrl }: AttemptRequest): string =>
  returnUrl.length <= LONGEST_URL ? returnUrl : callbackUrl;
