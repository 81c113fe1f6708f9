import { VOID_TAGS } from './markup.js';

/** A tag of a Lit template. Its strings have holes for the template's values. */
export interface Pattern {
  name: string;
  attributes: [name: string, value: string][];
  children: (Pattern | string)[];
}

const HOLE = /\0(\d+)\0/;
const parsed = new WeakMap<TemplateStringsArray, Pattern['children']>();

/** As in the build: a line break beside a tag or a value is layout, and not a space. */
const trimLayout = (text: string): string =>
  text.replace(/(?<=^|\0)\s*\n\s*|\s*\n\s*(?=\0|$)/g, '').replace(/\s+/g, ' ');

/** Reads the elements' own templates, in which every tag is closed. It is no parser for HTML at large. */
export function parseTemplate(strings: TemplateStringsArray): Pattern['children'] {
  const known = parsed.get(strings);
  if (known) return known;
  const source = strings.reduce((text, next, index) => `${text}\0${index - 1}\0${next}`);
  const top: Pattern['children'] = [];
  const open = [top];
  for (const [, closing, name, rest = '', text] of source.matchAll(
    /<(\/?)([\w-]+)([^>]*)>|([^<]+)/g,
  )) {
    if (text) open.at(-1)!.push(trimLayout(text));
    else if (closing) open.pop();
    else {
      const attributes = [...rest.matchAll(/([.?@]?[\w-]+)(?:=(?:"([^"]*)"|([^\s/]+)))?/g)].map(
        ([, key, quoted, bare]): [string, string] => [key!, quoted ?? bare ?? ''],
      );
      const pattern: Pattern = { name: name!, attributes, children: [] };
      open.at(-1)!.push(pattern);
      if (!rest.endsWith('/') && !VOID_TAGS.includes(name!)) open.push(pattern.children);
    }
  }
  parsed.set(strings, top);
  return top;
}

/** Both directives that the elements use, `keyed` and the one in `html`, show their last argument. */
function unwrap(value: unknown): unknown {
  const isDirective = typeof value === 'object' && value && '_$litDirective$' in value;
  return isDirective ? (value as unknown as { values: unknown[] }).values.at(-1) : value;
}

/** The pieces of a pattern's string, with a value in each hole. */
export const fill = (text: string, values: unknown[]): unknown[] =>
  text
    .split(HOLE)
    .flatMap((piece, index) => (index % 2 ? [unwrap(values[Number(piece)])] : piece || []));
