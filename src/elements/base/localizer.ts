import type { ReactiveController, ReactiveElement } from 'lit';
import { en, type Strings, type TextKey } from '../../locales/en.js';
import { formatMoment } from '../../locales/moment.js';
import { formatMoney } from '../../locales/money.js';
import { localeRegistry } from '../../locales/registry.js';
import { findStrings } from '../../locales/resolve.js';
import { normalizeTag } from '../../locales/tags.js';
import { methodTraits } from '../../protocol/methods.js';
import type { MethodView } from '../../protocol/view.js';
import type { Voice } from '../session/phrases.js';
import { inherited, lineage } from './lineage.js';

const RIGHT_TO_LEFT = /^(ar|ckb|fa|he|ps|ur)\b/;

export const directionOf = (lang: string): 'ltr' | 'rtl' =>
  RIGHT_TO_LEFT.test(lang) ? 'rtl' : 'ltr';

/** Gives an element its language, direction and texts, and keeps them current. */
export class Localizer implements ReactiveController {
  lang = 'en';
  dir: 'ltr' | 'rtl' = 'ltr';
  private sources: Partial<Strings>[] = [en];
  private observer?: MutationObserver;
  private rerender = (): void => this.host.requestUpdate();

  constructor(
    private host: ReactiveElement,
    private voice: () => Voice,
  ) {
    host.addController(this);
  }

  hostConnected(): void {
    localeRegistry().watchers.add(this.rerender);
    this.observer = new MutationObserver(this.rerender);
    for (const node of lineage(this.host)) {
      this.observer.observe(node, { attributeFilter: ['lang', 'dir'] });
    }
  }

  hostDisconnected(): void {
    localeRegistry().watchers.delete(this.rerender);
    this.observer?.disconnect();
  }

  hostUpdate(): void {
    const around = lineage(this.host) as Element[];
    const nearest = (name: string): string =>
      normalizeTag(around.map((node) => node.getAttribute?.(name)).find(Boolean) ?? '');
    const lang = nearest('lang') || 'en';
    const found = findStrings(lang);
    const overrides = inherited<Partial<Strings>>(this.host, 'strings');
    this.lang = found ? lang : 'en';
    this.dir = found && (directionOf(lang) === 'rtl' || nearest('dir') === 'rtl') ? 'rtl' : 'ltr';
    this.sources = [...overrides, ...(found ?? findStrings('en')!)];
  }

  /** The text for a key, or undefined for a key that no source has. */
  find(key: string, sources = this.sources): string | undefined {
    // Source by source, so that a merchant's own text wins over our stand-in for it.
    const keys = [this.voice()[key], key] as (keyof Strings)[];
    return sources
      .flatMap((source) => keys.map((each) => source[each]))
      .find((text) => typeof text === 'string');
  }

  /** As `find`, but without the English that stands in for a gap in a language. */
  spoken(key: string): string | undefined {
    return this.find(key, this.sources.slice(0, -1));
  }

  /** A general text in the buyer's language is of more use than an exact one in English. */
  either(exact: TextKey, general: TextKey): string {
    return this.spoken(exact) ?? this.spoken(general) ?? this.t(exact);
  }

  /** The text for a key, with `value` in the place of its `{name}`. */
  t(key: keyof Strings, value = ''): string {
    // Isolated, so that a Latin name or a number keeps its order inside Arabic.
    const isolated = this.dir === 'rtl' ? `\u2068${value}\u2069` : value;
    return this.find(key)!.replace(/\{\w+\}/g, () => isolated);
  }

  money({ amount, currency }: { amount: string; currency: string }): string {
    return formatMoney(amount, currency, this.lang);
  }

  moment(time: string | number): string {
    return formatMoment(time, this.lang);
  }

  methodName({ id, label }: Pick<MethodView, 'id' | 'label'>): string {
    return this.find(`method_${id}`) ?? label ?? methodTraits(id).name;
  }
}
