import { isDeepStrictEqual } from 'node:util';
import type { Markup, Tag } from './markup.js';

/** Goes before an element's own rules, which may give a phone's tag another `display`. */
export const DEVICE_STYLES: string =
  '[data-touch]{display:block}' +
  '@media (pointer:coarse){[data-mouse]{display:none!important}}' +
  '@media not all and (pointer:coarse){[data-touch]{display:none!important}}';

const marked = (node: Tag, marks: Tag['attributes']): Tag => ({
  ...node,
  attributes: { ...node.attributes, ...marks },
});

/** Undefined unless the two lists match place by place. */
function mergeLists(desktop: Markup[], phone: Markup[]): Markup[] | undefined {
  const pairs = desktop.map((node, index) => [node, phone[index]] as const);
  const match =
    desktop.length === phone.length &&
    pairs.every(([a, b]) => a === b || (typeof a === 'object' && typeof b === 'object'));
  if (!match) return undefined;
  return pairs.flatMap(([a, b]): Markup[] =>
    typeof a === 'string' ? [a] : mergeDevices(a, b as Tag),
  );
}

/** The server cannot see the device. Where two drawings differ the page gets both, and CSS picks. */
export function mergeDevices(desktop: Tag, phone: Tag): Tag[] {
  const alike =
    desktop.name === phone.name && isDeepStrictEqual(desktop.attributes, phone.attributes);
  const children = alike && mergeLists(desktop.children, phone.children);
  const inside =
    children && mergeLists(desktop.shadow?.children ?? [], phone.shadow?.children ?? []);
  if (children && inside) {
    return [
      { ...desktop, children, shadow: desktop.shadow && { ...desktop.shadow, children: inside } },
    ];
  }
  // `hidden` counts only where the styles are blocked.
  return [marked(desktop, { 'data-mouse': '' }), marked(phone, { 'data-touch': '', hidden: '' })];
}
