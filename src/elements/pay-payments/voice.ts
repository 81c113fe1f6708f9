import { formatMoney } from '../../locales/money.js';
import type { StaffWords } from '../../locales/staff/en.js';
import { staffWords } from '../../locales/staff/index.js';
import { methodTraits } from '../../protocol/methods.js';

export type Word = keyof StaffWords;
export type Values = Record<string, string | number | undefined>;

/** Says things in one language, with times on the shop's clocks. */
export class Voice {
  readonly lang: string;
  private readonly words: StaffWords;
  private readonly moments: Intl.DateTimeFormat;

  constructor(
    readonly tag: string,
    readonly timeZone?: string,
  ) {
    ({ lang: this.lang, words: this.words } = staffWords(tag));
    this.moments = this.format({ hour: '2-digit', minute: '2-digit', hourCycle: 'h23', timeZone });
  }

  has(word: string): word is Word {
    return Object.keys(this.words).includes(word);
  }

  say(word: Word, values: Values = {}): string {
    return this.words[word].replace(/\{(\w+)\}/g, (_, name: string) => String(values[name] ?? ''));
  }

  money(amount: string, currency: string): string {
    return formatMoney(amount, currency, this.lang);
  }

  method(id: string): string {
    const { name, kind } = methodTraits(id);
    return id === 'card' ? this.say('card') : kind === 'va' ? `VA ${name}` : name;
  }

  provider(id: string = ''): string {
    return id.replace(
      /(^|-)(\w)/g,
      (_, dash: string, letter: string) => (dash && ' ') + letter.toUpperCase(),
    );
  }

  moment(time: string): string {
    return this.moments.format(new Date(time));
  }

  /** `date` is a day on the shop's clocks, such as `2026-06-01`. */
  day(date: string): string {
    return this.format({ timeZone: 'UTC' }).format(new Date(date));
  }

  /** As Indonesians name their zones, and any other by its offset. */
  zone(): string {
    const format = new Intl.DateTimeFormat('id', {
      timeZone: this.timeZone,
      timeZoneName: 'short',
    });
    return format.formatToParts().find(({ type }) => type === 'timeZoneName')?.value ?? '';
  }

  private format(options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
    const locale = this.lang === 'en' ? 'en-GB' : this.lang;
    return new Intl.DateTimeFormat(locale, {
      day: 'numeric',
      month: 'short',
      year: 'numeric',
      ...options,
    });
  }
}
