import { formatMoment } from '../../../locales/moment.js';

/** Where most who pay in a currency live. A time names its zone, so it is true for the rest too. */
const ZONES: Record<string, string | undefined> = {
  BRL: 'America/Sao_Paulo',
  IDR: 'Asia/Jakarta',
  IQD: 'Asia/Baghdad',
  MYR: 'Asia/Kuala_Lumpur',
  PHP: 'Asia/Manila',
  QAR: 'Asia/Qatar',
  SGD: 'Asia/Singapore',
  THB: 'Asia/Bangkok',
  VND: 'Asia/Ho_Chi_Minh',
};

/** For a server, which cannot see the device's zone and whose own is often UTC. */
export const zonedMoment = (time: string | number, lang: string, currency: string): string =>
  formatMoment(time, lang, ZONES[currency]);
