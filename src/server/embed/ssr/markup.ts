export interface Tag {
  name: string;
  attributes: Record<string, string>;
  children: Markup[];
  /** For one of our elements: its shadow root. */
  shadow?: { children: Markup[]; styles: string };
}

/** A string is text as it reads. Nothing is escaped until `write`, and there everything is. */
export type Markup = Tag | string;

export const VOID_TAGS: readonly string[] = ['img', 'input'];

export const tag = (
  name: string,
  attributes: Record<string, string | undefined> = {},
  children: Markup[] = [],
): Tag => ({
  name,
  attributes: Object.fromEntries(
    Object.entries(attributes).filter((entry): entry is [string, string] => entry[1] !== undefined),
  ),
  children,
});

/** Every tag, in order. Those inside shadow roots are left out unless `deep`. */
export const tagsIn = (nodes: Markup[], deep: boolean = false): Tag[] =>
  nodes.flatMap((node) =>
    typeof node === 'string'
      ? []
      : [node, ...tagsIn([...((deep && node.shadow?.children) || []), ...node.children], deep)],
  );

const NAMED: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

// In ASCII it reads the same in any page's charset, and with no `$` it survives `String.replace`.
const escape = (text: string): string =>
  text.replace(/[&<>"'$\u{a0}-\u{10ffff}]/gu, (sign) => NAMED[sign] ?? `&#${sign.codePointAt(0)};`);

/** Texts stay apart, as Lit keeps them. Run together, their letters would shift at the takeover. */
function writeAll(nodes: Markup[]): string {
  const isText = (node?: Markup): boolean => typeof node === 'string' && node.trim() !== '';
  return nodes
    .map((node, at) => (isText(node) && isText(nodes[at - 1]) ? '<!---->' : '') + write(node))
    .join('');
}

export function write(node: Markup): string {
  if (typeof node === 'string') return escape(node);
  const { name, attributes, children } = node;
  const list = Object.entries(attributes).map(([key, value]) =>
    value ? ` ${key}="${escape(value)}"` : ` ${key}`,
  );
  const start = `<${name}${list.join('')}>`;
  if (VOID_TAGS.includes(name)) return start;
  // A style sheet knows no entities, and has an escape of its own.
  const content =
    name === 'style' ? children.join('').replaceAll('<', '\\3c ') : writeAll(children);
  return `${start}${content}</${name}>`;
}
