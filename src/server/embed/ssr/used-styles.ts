import { tagsIn, type Tag } from './markup.js';

interface Rule {
  head: string;
  body: string;
}

/** A class, an attribute, a part or a tag: what a selector needs the markup to have. */
const NEED = /\.[\w-]+|\[[^\]]+\]|::part\([\w-]+\)|(?<![:\w-])[a-z][\w-]*/g;
/** `hidden` marks a phone's tags here, and the rest is of use only once the element runs. */
const LEFT_OUT = /:hover|:focus|::slotted|\[hidden\]/;
/** Nothing can be tapped yet, and no amount is fitted to its line. */
const FOR_SCRIPT = /(?<=^|;)(cursor|touch-action|transform-origin):[^;]*(;|$)/g;
const DARK_OR_ELSE = /var\(--_dark-[\w-]+,([^()]*)\)/g;
const NO_MOTION = /@media ?\(prefers-reduced-motion\)\{.*?\}\}/;
const PALETTE_ENTRY = /(--_[\w-]+):var\(--pay-[^;}]*;/g;

const parsed = new Map<string, Rule[]>();

/** The rules at the top level of one of the elements' own sheets, none of which has a brace in a string. */
function rulesOf(css: string): Rule[] {
  const known = parsed.get(css);
  if (known) return known;
  const text = css
    .replace(/\/\*.*?\*\//gs, '')
    .replace(/\s+/g, ' ')
    .replace(/ ?([{};,]) ?/g, '$1')
    .replace(/: /g, ':');
  const rules: Rule[] = [];
  let [depth, start, brace] = [0, 0, 0];
  for (const { 0: sign, index } of text.matchAll(/[{}]/g)) {
    if (sign === '{' && depth++ === 0) brace = index;
    if (sign === '}' && --depth === 0) {
      rules.push({ head: text.slice(start, brace).trim(), body: text.slice(brace + 1, index) });
      start = index + 1;
    }
  }
  parsed.set(css, rules);
  return rules;
}

export const partsIn = (host: Tag): string[] =>
  tagsIn(host.shadow!.children, true).flatMap(
    ({ attributes }) => attributes.part?.split(' ') ?? [],
  );

function featuresOf(host: Tag): Set<string> {
  const features = [host, ...tagsIn(host.shadow!.children)].flatMap(({ name, attributes }) => [
    name,
    ...(attributes.class?.split(' ') ?? []).map((each) => `.${each}`),
    ...Object.entries(attributes).flatMap(([key, value]) => [`[${key}]`, `[${key}=${value}]`]),
  ]);
  return new Set([...features, ...partsIn(host).map((part) => `::part(${part})`)]);
}

/** The rules of `css` that can apply in this element's shadow root, in their order. */
export function usedStyles(css: string, host: Tag, isThemed: boolean): string {
  const features = featuresOf(host);
  const isMet = (need: string): boolean => features.has(need.replace(/['" ]+i(?=\]$)|['"]/g, ''));
  const canApply = (selector: string): boolean =>
    !LEFT_OUT.test(selector) && (selector.match(NEED) ?? []).every(isMet);

  const keep = (sheet: string): string =>
    rulesOf(sheet).reduce((kept, { head, body }) => {
      const [, animation] = /^@keyframes (.+)/.exec(head) ?? [];
      if (animation)
        return kept.includes(`animation:${animation}`) ? `${kept}${head}{${body}}` : kept;
      const isGroup = head[0] === '@';
      const selectors = isGroup ? head : head.split(',').filter(canApply).join();
      const content = isGroup ? keep(body) : body.replace(FOR_SCRIPT, '').replace(/;$/, '');
      return selectors && content ? `${kept}${selectors}{${content}}` : kept;
    }, '');
  const applying = isThemed ? keep(css) : keep(css).replace(DARK_OR_ELSE, '$1');
  const used = applying.includes('@keyframes') ? applying : applying.replace(NO_MOTION, '');
  // Each element declares the whole palette for itself, and a screen has use for only some of it.
  return used.replace(PALETTE_ENTRY, (entry, name) => (used.includes(`var(${name})`) ? entry : ''));
}
