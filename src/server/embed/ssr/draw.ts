import type { CSSResult, TemplateResult } from 'lit';
import type { PayConnection } from '../../../client/types.js';
import type { PayElement } from '../../../elements/base/pay-element.js';
import { PayCheckout } from '../../../elements/pay-checkout/pay-checkout.js';
import { PayMethodPicker } from '../../../elements/pay-method-picker/pay-method-picker.js';
import { PayQris } from '../../../elements/pay-qris/pay-qris.js';
import { PayRedirect } from '../../../elements/pay-redirect/pay-redirect.js';
import { PayStatus } from '../../../elements/pay-status/pay-status.js';
import { PayVa } from '../../../elements/pay-va/pay-va.js';
import { symbolCache } from '../../../elements/screens/qr-code.js';
import { renderTimer } from '../../../elements/screens/waiting.js';
import { noConnection } from '../../../elements/session/context.js';
import { SharedSession } from '../../../elements/session/shared-session.js';
import '../../../locales/ar.js';
import '../../../locales/pt-BR.js';
import type { SessionView } from '../../../protocol/view.js';
import { tag, type Markup, type Tag } from './markup.js';
import { addNotice, dateTimer, isUnderWay, withPart } from './no-script.js';
import { cannotDraw, fill, parseTemplate, type Pattern } from './template.js';
import { zonedMoment } from './zoned-moment.js';

const ELEMENTS: Record<string, { new (): PayElement; styles: unknown }> = {
  'pay-checkout': PayCheckout,
  'pay-method-picker': PayMethodPicker,
  'pay-qris': PayQris,
  'pay-redirect': PayRedirect,
  'pay-status': PayStatus,
  'pay-va': PayVa,
};

type Properties = Record<string, unknown>;

function textOf(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (['string', 'number', 'boolean'].includes(typeof value)) return String(value);
  throw cannotDraw(`a value of type ${typeof value}`);
}

const stylesOf = (name: string): string =>
  ([ELEMENTS[name]!.styles].flat(Infinity) as CSSResult[]).map(({ cssText }) => cssText).join('');

/**
 * Has the elements themselves draw one moment of a session. They are never connected or updated,
 * so they need no DOM and start nothing.
 */
export class Drawing {
  private readonly session: SharedSession;
  private readonly symbolFor = symbolCache();
  private handheld = false;

  constructor(private readonly view: SessionView) {
    const connection: PayConnection = {
      ...noConnection(),
      state: { connection: 'connecting', view },
      now: () => Date.parse(view.serverTime),
    };
    this.session = new SharedSession(connection);
  }

  /** One of our elements, as a phone or a desktop shows it. */
  of(host: Tag, handheld: boolean): Tag {
    const { session } = this;
    this.handheld = handheld;
    try {
      return this.element(host, { kiosk: 'kiosk' in host.attributes });
    } finally {
      // The last to leave stops the countdown's timer.
      session.elements.forEach((element) => session.leave(element));
    }
  }

  private element(host: Tag, properties: Properties, parent?: PayElement): Tag {
    const { session, symbolFor, handheld, view } = this;
    const element = new ELEMENTS[host.name]!();
    // All that an element reads of the page while it draws.
    const place: Properties = {
      localName: host.name,
      parentNode: parent,
      ownerDocument: { location: { href: '' } },
      getAttribute: (name: string) => host.attributes[name],
    };
    for (const [name, value] of Object.entries(place)) {
      Object.defineProperty(element, name, { value });
    }
    Object.assign(element, properties, { session, symbolFor, isHandheld: () => handheld });
    session.join(element, { duty: element['duty'], display: element['display'] });
    const text = element['text'];
    text.hostUpdate();
    text.moment = (time) => zonedMoment(time, text.lang, view.currency);
    const children = this.value(element['renderFrame'](), element);

    const timer = withPart(children, 'timer');
    if (timer) dateTimer(timer, this.farTimer(element));
    if (!parent && isUnderWay(view)) addNotice(withPart(children, 'base')!, text.t('needsScript'));
    return { ...host, shadow: { children, styles: stylesOf(host.name) } };
  }

  /** The timer as it reads while the deadline is far off. */
  private farTimer(element: PayElement): Tag {
    const session: SharedSession = Object.create(this.session, { timeLeft: { value: Infinity } });
    return withPart(this.value(renderTimer({ ...element['scene'], session }), element), 'timer')!;
  }

  private value(value: unknown, owner: PayElement): Markup[] {
    if (value === undefined || value === null || value === '') return [];
    if (Array.isArray(value)) return value.flatMap((each) => this.value(each, owner));
    if (typeof value !== 'object') return [textOf(value)];
    const { strings, values } = value as TemplateResult;
    if (!strings) throw cannotDraw('an object that is no template');
    return parseTemplate(strings).flatMap((pattern) => this.pattern(pattern, values, owner));
  }

  private pattern(pattern: Pattern | string, values: unknown[], owner: PayElement): Markup[] {
    if (typeof pattern === 'string') return this.value(fill(pattern, values), owner);
    const node = tag(pattern.name);
    const properties: Properties = {};
    for (const [name, text] of pattern.attributes) {
      const pieces = fill(text, values);
      if (name === '.style') node.attributes.style = pieces.map(textOf).join('');
      else if (name[0] === '.') properties[name.slice(1)] = pieces[0];
      else if (name[0] === '?' && pieces[0]) node.attributes[name.slice(1)] = '';
      else if (/^\w/.test(name)) node.attributes[name] = pieces.map(textOf).join('');
    }
    if ('hidden' in node.attributes) return [];
    node.children = pattern.children.flatMap((child) => this.pattern(child, values, owner));
    return [node.name in ELEMENTS ? this.element(node, properties, owner) : node];
  }
}
