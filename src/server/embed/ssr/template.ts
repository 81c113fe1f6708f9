import { keyed } from 'lit/directives/keyed.js';
import { html } from '../../../elements/base/html.js';
import { VOID_TAGS } from './markup.js';

/** A tag of a Lit template. Its strings have holes for the template's values. */
export interface Pattern {
  name: string;
  attributes: [name: string, value: string][];
  children: (Pattern | string)[];
}

const HOLE = /\0(\d+)\0/;
/** A tag, text, or a `<` that starts neither, as a comment's does. */
const PIECE = /<(\/?)([\w-]+)([^>]*)>|([^<]+)|<.{0,9}/gs;
const ATTRIBUTE = /([.?@]?[\w-]+)(?:=(?:"([^"]*)"|([^\s/'"]+)))?/g;
const parsed = new WeakMap<TemplateStringsArray, Pattern['children']>();

/** As in the build: a line break beside a tag or a value is layout, and not a space. */
const trimLayout = (text: string): string =>
  text.replace(/(?<=^|\0)\s*\n\s*|\s*\n\s*(?=\0|$)/g, '').replace(/\s+/g, ' ');

export const cannotDraw = (what: string): Error =>
  new Error(`The server cannot draw ${what}. Teach src/server/embed/ssr, or do without it.`);

function attributesOf(name: string, text: string): Pattern['attributes'] {
  if (!/^[\s/]*$/.test(text.replace(ATTRIBUTE, '')))
    throw cannotDraw(`the attributes of <${name}>`);
  return [...text.matchAll(ATTRIBUTE)].map(([, key, quoted, bare]) => [key!, quoted ?? bare ?? '']);
}

/** Reads the elements' own templates, in which every tag is closed. It is no parser for HTML at large. */
export function parseTemplate(strings: TemplateStringsArray): Pattern['children'] {
  const known = parsed.get(strings);
  if (known) return known;
  const source = strings.reduce((text, next, index) => `${text}\0${index - 1}\0${next}`);
  const top: Pattern = { name: '', attributes: [], children: [] };
  const open = [top];
  for (const [whole, closing, name, attributes = '', text] of source.matchAll(PIECE)) {
    const parent = open.at(-1)!;
    if (text?.match(/&#?\w+;/)) throw cannotDraw('a character reference');
    if (text) parent.children.push(trimLayout(text));
    else if (!name || (closing && name !== parent.name)) throw cannotDraw(`this ${whole}`);
    else if (closing) open.pop();
    else {
      const pattern = { name, attributes: attributesOf(name, attributes), children: [] };
      parent.children.push(pattern);
      if (!attributes.endsWith('/') && !VOID_TAGS.includes(name)) open.push(pattern);
    }
  }
  if (open.length > 1) throw cannotDraw(`a <${open.at(-1)!.name}> that is not closed`);
  parsed.set(strings, top.children);
  return top.children;
}

/** Lit names a directive's class in this field of its result. */
const directiveOf = (value: unknown): unknown => Object(value)['_$litDirective$'];

/** The directives that the elements use. Each shows its last argument. */
const KNOWN_DIRECTIVES = [keyed('', ''), html`${'text'}`.values[0]].map(directiveOf);

function unwrap(value: unknown): unknown {
  const directive = directiveOf(value);
  if (!directive) return value;
  if (!KNOWN_DIRECTIVES.includes(directive)) throw cannotDraw('this directive');
  return (value as { values: unknown[] }).values.at(-1);
}

/** The pieces of a pattern's string, with a value in each hole. */
export const fill = (text: string, values: unknown[]): unknown[] =>
  text
    .split(HOLE)
    .flatMap((piece, index) => (index % 2 ? [unwrap(values[Number(piece)])] : piece || []));
