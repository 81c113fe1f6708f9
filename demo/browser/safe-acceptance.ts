import type {} from 'pay-elements';
import { byId } from './dom.js';

// A real page calls Xendit's tokeniser here. The simulator takes any token.
document.querySelector('pay-checkout')!.tokenize = async () => {
  const token = byId<HTMLSelectElement>('test-card').value;
  if (!token) throw new Error('The card is not valid.');
  return token;
};
