// A customer display with an idle screen of the shop's own. Its token is after the address's `#`.
import type {} from 'pay-elements';

document.querySelector('pay-checkout')!.token = location.hash.slice(1) || 'none';
