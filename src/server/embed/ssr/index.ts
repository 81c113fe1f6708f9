import { directionOf } from '../../../elements/base/localizer.js';
import { findStrings } from '../../../locales/resolve.js';
import type { SessionView } from '../../../protocol/view.js';
import { DEVICE_STYLES, mergeDevices } from './devices.js';
import { Drawing } from './draw.js';
import { tag, tagsIn, type Markup, type Tag } from './markup.js';
import { noScriptStyle } from './no-script.js';
import { partsIn, usedStyles } from './used-styles.js';

/** The checkout's usual room, and its QR code's usual side, in pixels. */
const ROOM = '692';
const QR_SIDE = '256';
/** Of no use before the element runs, or said again by `aria-label`. */
const FOR_SCRIPT = ['tabindex', 'title', 'aria-expanded'];
const FALSE_UNLESS_SAID = ['aria-busy', 'aria-disabled'];
const CONTROLS = ['button', 'input'];
const FRAME_STYLES = 'table,tbody,tr,td{all:unset;display:contents}';
/** A browser paints what it has parsed so far, and the rest of a centred line would move it. */
const UNTIL_PARSED = '.room{content-visibility:hidden}';
const ONCE_PARSED = '.room{content-visibility:visible}';

const hasClass = ({ attributes }: Tag, name: string): boolean =>
  !!attributes.class?.split(' ').includes(name);

/** A CSP that wants a nonce blocks our styles. Only a table holds the checkout's room with none. */
const plainFrame = (content: Markup[]): Tag =>
  tag('table', { role: 'none', width: '100%', height: ROOM, cellspacing: '0' }, [
    tag('tbody', {}, [tag('tr', {}, [tag('td', { align: 'center', valign: 'top' }, content)])]),
  ]);

/** Sizes that any style overrides. With none, a picture would fill the page's width. */
function giveSize(node: Tag): void {
  const { attributes } = node;
  if (hasClass(node, 'qr')) attributes.width = QR_SIDE;
  if (hasClass(node, 'blank') && node.name === 'svg') attributes.visibility = 'hidden';
  if (hasClass(node, 'barcode')) Object.assign(attributes, { width: '300', height: '76' });
  if (hasClass(node, 'icon') || hasClass(node, 'picture')) attributes.width = '0';
}

/** A strict CSP admits no `style` attribute, with a nonce or without, so each becomes a rule. */
function liftStyles(tags: Tag[]): string {
  const styles = [...new Set(tags.flatMap(({ attributes }) => attributes.style ?? []))];
  for (const { attributes } of tags) {
    if (attributes.style) attributes['data-style'] = `${styles.indexOf(attributes.style)}`;
    delete attributes.style;
  }
  return styles.map((style, index) => `[data-style="${index}"]{${style}}`).join('');
}

/** What holds for all the shadow roots of one drawing. */
interface Setting {
  view: SessionView;
  nonce?: string;
  isThemed: boolean;
}

/** Turns each shadow root into the `<template>` from which a browser's parser makes one. */
function declare(node: Markup, setting: Setting, isOutermost: boolean = false): Markup {
  if (typeof node === 'string') return node;
  const { view, nonce, isThemed } = setting;
  const { name, attributes, shadow } = node;
  const children = node.children.map((child) => declare(child, setting));
  if (!shadow) return { name, attributes, children };

  const tags = tagsIn(shadow.children);
  tags.forEach(giveSize);
  for (const each of tags) FOR_SCRIPT.forEach((name) => delete each.attributes[name]);
  for (const { attributes } of tags) {
    for (const name of FALSE_UNLESS_SAID) if (attributes[name] === 'false') delete attributes[name];
  }
  // Nothing would hear a tap yet, and a tick would be lost.
  for (const each of tags) if (CONTROLS.includes(each.name)) each.attributes.disabled = '';
  const isFramed = isOutermost && !nonce;
  const css =
    usedStyles(DEVICE_STYLES + shadow.styles, node, isThemed) +
    liftStyles(tags) +
    (isFramed ? FRAME_STYLES : '') +
    (isOutermost ? UNTIL_PARSED : '');
  if (attributes.exportparts) {
    const drawn = partsIn(node);
    const exported = attributes.exportparts.split(',');
    attributes.exportparts = exported.filter((part) => drawn.includes(part)).join();
  }
  const content = shadow.children.map((child) => declare(child, setting));
  const root = tag('template', { shadowrootmode: 'open' }, [
    tag('style', { nonce }, [css]),
    noScriptStyle(view, nonce),
    ...(isFramed ? [plainFrame(content)] : content),
    ...(isOutermost ? [tag('style', { nonce }, [ONCE_PARSED])] : []),
  ]);
  return { name, attributes, children: [root, ...children] };
}

/** The bare code, for a browser that makes no shadow root of a template. Any root hides it. */
function standIn(checkout: Tag, { attempt }: SessionView): Markup[] {
  const tags = tagsIn([checkout], true);
  const qr = tags.find(({ attributes }) => attributes.part === 'qr');
  if (qr && attempt?.action?.type === 'qr') {
    const { class: look, part, ...attributes } = qr.attributes;
    const children = tagsIn(qr.children).map(({ name, attributes: { style, ...rest } }) =>
      tag(name, rest),
    );
    return [tag('svg', { ...attributes, width: QR_SIDE }, children)];
  }
  const textOf = (node: Markup): string =>
    typeof node === 'string' ? node : node.children.map(textOf).join('');
  return tags
    .filter(({ attributes }) => attributes.part === 'field')
    .map(({ children }) => children.filter((child) => (child as Tag).name === 'p').map(textOf))
    .filter(([, value]) => value)
    .map((labelAndValue) => tag('p', {}, [labelAndValue.join(': ')]));
}

/** A language with no texts is drawn in English, and so in English's direction. */
export const drawnDirection = (lang: string): string =>
  directionOf(findStrings(lang) ? lang : 'en');

/** An element with the view's screen already drawn in it, in the styles that the screen uses. */
export function drawElement(host: Tag, view: SessionView, nonce?: string): Tag {
  const drawing = new Drawing(view);
  const desktop = drawing.of(host, false);
  const children = [...standIn(desktop, view), ...host.children];
  const [merged] = mergeDevices(desktop, drawing.of(host, true));
  const setting = { view, nonce, isThemed: 'theme' in host.attributes };
  return declare({ ...merged!, children }, setting, true) as Tag;
}
