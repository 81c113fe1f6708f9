import brands from '../brands.css?raw';
import { optionsOf } from './session.js';
import type { Args } from './story.js';

type Globals = Record<string, string | undefined>;

/** Gives a story's code: HTML that shows the same in a page, with the toolbar's choices in it. */
export type Snippet = (args: Args, globals: Globals) => string;

const ATTRIBUTES = [
  'open',
  'logos',
  'kiosk',
  'chime',
  'speak',
  'auto-start',
  'idle-after',
  'method',
  'payload',
  'strings',
] as const;
const LANGUAGES_APART = ['ar', 'pt-BR'];
const LINE_WIDTH = 72;

export const tokensIn = (args: Args): string =>
  Object.entries(args)
    .filter(([name, value]) => name.startsWith('--pay-') && value)
    .map(([name, value]) => `${name}: ${value}`)
    .join('; ');

const lines = (...all: unknown[]): string => all.filter(Boolean).join('\n');
const indent = (text: string): string => text.replace(/^(?=.)/gm, '  ');

/** A value as a person would write it in JavaScript, inside a `<script>`. */
function literal(value: unknown): string {
  if (typeof value === 'string') {
    const escaped = JSON.stringify(value).slice(1, -1).replace(/'/g, "\\'");
    return `'${escaped.replace(/</g, '\\x3c')}'`;
  }
  if (typeof value !== 'object' || !value) return String(value);
  const isList = Array.isArray(value);
  const members = Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .map(([key, member]) => {
      const name = /^\w+$/.test(key) ? key : literal(key);
      return isList ? literal(member) : `${name}: ${literal(member)}`;
    });
  const line = isList ? `[${members.join(', ')}]` : `{ ${members.join(', ')} }`;
  if (line.length <= LINE_WIDTH) return line;
  return `${line[0]}\n${indent(members.join(',\n'))},\n${line.slice(-1)}`;
}

function attribute([name, value]: [string, unknown]): string {
  if (value === undefined || value === false || value === '') return '';
  if (value === true) return ` ${name}`;
  const text = typeof value === 'object' ? JSON.stringify(value) : String(value);
  const [quote, entity] = text.includes('"') ? ["'", '&#39;'] : ['"', '&quot;'];
  return ` ${name}=${quote}${text.replace(/&/g, '&amp;').split(quote).join(entity)}${quote}`;
}

function brandStyle(selector: string, { brand }: Globals): string | undefined {
  const tokens = brands
    .split(`.brand-${brand} {`)[1]
    ?.split('}')[0]!
    .match(/--pay-.*/g);
  return tokens
    ? `<style>\n${indent(`${selector} {\n${indent(tokens.join('\n'))}\n}`)}\n</style>`
    : undefined;
}

function script(args: Args, { lang }: Globals, firstImport: string, uses: string): string {
  const session = lines(
    "import { mockSession } from 'pay-elements/mock';\n",
    "// A session with no server. In your shop, use the token from your server's createSession.",
    `const session = mockSession(${literal(optionsOf(args))});`,
    args.setup,
    `\n${uses}`,
  );
  const code = lines(
    firstImport,
    LANGUAGES_APART.includes(lang!) && `import 'pay-elements/locales/${lang}';`,
    !args.unbound && session,
  );
  return `<script type="module">\n${indent(code)}\n</script>`;
}

/** The stand-ins for logos and providers' scripts are files of this Storybook's. */
const withWholeAddresses = (code: string): string =>
  code.replace(/(\.\/)?stand-ins\//g, new URL('stand-ins/', location.href).href);

export const elementSnippet =
  (tag: string): Snippet =>
  (args, globals) => {
    const { lang, dir, theme } = globals;
    const attributes: [string, unknown][] = [
      ['lang', lang],
      ['dir', dir === 'rtl' && dir],
      ['theme', theme !== 'light' && theme],
      ...ATTRIBUTES.map((name): [string, unknown] => [name, args[name]]),
      ['style', tokensIn(args)],
    ];
    const children = args.children ? `\n${indent(args.children)}\n` : '';
    const uses = lines(
      `const element = document.querySelector('${tag}');`,
      'element.connection = session;',
      args.tokenize && `element.tokenize = ${args.tokenize};`,
      "// The mock's links lead nowhere.",
      "element.addEventListener('pay-navigate', (event) => event.preventDefault());",
      JSON.stringify(args.mock ?? {}).includes('xendit-components.js') &&
        "element.addEventListener('stand-in-paid', () => session.pay());",
    );
    return withWholeAddresses(
      lines(
        brandStyle(tag, globals),
        `<${tag}${attributes.map(attribute).join('')}>${children}</${tag}>`,
        script(args, globals, "import 'pay-elements';", uses),
      ),
    );
  };

export const buttonSnippet: Snippet = (args, globals) => {
  const { lang, theme } = globals;
  const uses = lines(
    "document.querySelector('#pay').addEventListener('click', async () => {",
    `  console.log(await openCheckout({ connection: session, lang: '${lang}', theme: '${theme}' }));`,
    '});',
  );
  return lines(
    brandStyle('pay-dialog', globals),
    '<button id="pay">Pay now</button>',
    script(args, globals, "import { openCheckout } from 'pay-elements';", uses),
  );
};
