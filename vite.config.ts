import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig, type EnvironmentOptions, type Plugin } from 'vite';
import { minifyTemplates } from './scripts/minify-templates.mjs';

const root = fileURLToPath(new URL('.', import.meta.url));
const source = (path: string): string => `${root}src/${path}`;

const QRCODE_USER = 'elements/base/qr-symbol';
const QRCODE_ALIASES = [
  // The package's entry takes `create` from this file, and adds renderers that no buyer needs.
  { find: /^qrcode$/, replacement: 'qrcode/lib/core/qrcode.js' },
  { find: /^\.\/segments$/, replacement: `${root}scripts/qrcode-byte-segments.cjs` },
];
const QR_CREDIT = '/*! Holds qrcode, (c) 2012 Ryan Day, MIT License */';
const { version } = JSON.parse(readFileSync(`${root}package.json`, 'utf8')) as { version: string };
const banner = (credits: string = ''): string => `/*! pay-elements ${version} (MIT)${credits} */`;
const WITH_LIT = ', with Lit (c) Google LLC (BSD-3-Clause)';
/** Has V8 compile the script on another thread while it downloads, and not piecemeal as it draws. */
const COMPILE_HINT = '//# allFunctionsCalledOnLoad';

const MAIN_SCRIPT = {
  postBanner: `${COMPILE_HINT}\n${banner(`${WITH_LIT} and qrcode (c) Ryan Day (MIT)`)}`,
  // MooTools replaces `Event`, which @lit/context extends.
  intro: 'const Event = Object.getPrototypeOf(CustomEvent);',
};

const OUTPUTS: Record<string, object | undefined> = {
  'pay-elements': MAIN_SCRIPT,
  'pay-elements.payments': { postBanner: banner(WITH_LIT) },
};

/** The classic scripts: file name, entry, and the global that takes the entry's exports. */
const SCRIPTS = [
  ['pay-elements', 'index.script.ts'],
  ['pay-elements.ar', 'locales/ar.ts'],
  ['pay-elements.pt-BR', 'locales/pt-BR.ts'],
  ['pay-elements.payments', 'payments.script.ts'],
  ['pay-elements.sandbox', 'elements/sandbox/bar.script.ts'],
  ['pay-elements.google-pay', 'elements/widgets/google-pay.ts', 'PayElements.google_pay'],
  [
    'pay-elements.xendit-components',
    'elements/widgets/xendit-components.ts',
    'PayElements.xendit_components',
  ],
];

const templates: Plugin = {
  name: 'minify-templates',
  apply: 'build',
  enforce: 'pre',
  transform: { filter: { id: /\/src\/.*\.ts$/ }, handler: minifyTemplates },
};

/** In a classic script, `name.script.ts` stands in for `name.ts`. */
const scriptVariants: Plugin = {
  name: 'script-variants',
  apply: 'build',
  enforce: 'pre',
  applyToEnvironment: ({ name }) => name.startsWith('script'),
  async resolveId(id, importer) {
    const resolved = id.startsWith('.') && (await this.resolve(id, importer));
    const variant = resolved && resolved.id.replace(/\.ts$/, '.script.ts');
    return variant && variant !== importer && existsSync(variant) ? variant : null;
  },
};

/** Each source file becomes one module with its imports as written, so dist mirrors src. */
function modules(): EnvironmentOptions {
  const names = readdirSync(source(''), { recursive: true, encoding: 'utf8' })
    .filter((path) => /(?<!\.script|\.d)\.ts$/.test(path))
    .map((path) => path.replaceAll('\\', '/').slice(0, -3))
    .filter((name) => name !== QRCODE_USER);
  return {
    consumer: 'server',
    build: {
      target: 'es2022',
      minify: false,
      rolldownOptions: {
        input: Object.fromEntries(names.map((name) => [name, source(`${name}.ts`)])),
        external: (_id, importer) => importer !== undefined,
        makeAbsoluteExternalsRelative: false,
        checks: { moduleLevelDirective: false },
        output: { entryFileNames: '[name].js' },
      },
    },
  };
}

/** qrcode is CommonJS, which browsers cannot import, so the one module that uses it holds it. */
function qrcode(): EnvironmentOptions {
  return {
    consumer: 'client',
    build: {
      target: 'es2022',
      minify: false,
      lib: {
        entry: source(`${QRCODE_USER}.ts`),
        formats: ['es'],
        fileName: () => `${QRCODE_USER}.js`,
      },
      rolldownOptions: { output: { postBanner: QR_CREDIT } },
    },
  };
}

function script([file, entry, name]: string[]): EnvironmentOptions {
  return {
    consumer: 'client',
    resolve: { conditions: ['browser', 'production'] },
    build: {
      // Chromium 80 reads all of ES2020. Naming it instead would rewrite each `?.` at length.
      target: 'es2020',
      minify: 'terser',
      terserOptions: {
        ecma: 2020,
        compress: { passes: 3 },
        // Lit marks its own internals with `_$`.
        mangle: { properties: { regex: /^_\$/ } },
        // A classic script is read in the page's charset, whatever that is.
        format: { comments: /^! pay-/, ascii_only: true },
      },
      lib: {
        entry: source(entry),
        formats: ['iife'],
        name: name ?? 'PayElements',
        fileName: () => `${file}.js`,
      },
      rolldownOptions: {
        output: { extend: true, postBanner: banner(), ...OUTPUTS[file] },
      },
    },
  };
}

export default defineConfig(({ mode }) => ({
  plugins: [templates, scriptVariants],
  resolve: { alias: mode === 'package' ? QRCODE_ALIASES : [] },
  // Storybook reads this file too, and has no use for the package's builds.
  environments:
    mode === 'package'
      ? {
          modules: modules(),
          qrcode: qrcode(),
          ...Object.fromEntries(SCRIPTS.map((spec, index) => [`script${index}`, script(spec)])),
        }
      : {},
}));
