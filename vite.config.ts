import { existsSync, readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig, type EnvironmentOptions, type Plugin } from 'vite';
import { minifyTemplates } from './scripts/minify-templates.mjs';

const root = fileURLToPath(new URL('.', import.meta.url));
const source = (path: string): string => `${root}src/${path}`;

const QR_SYMBOL = 'elements/shared/qr-symbol';
const QR_CREDIT = '/*! Holds the core of qrcode, (c) 2012 Ryan Day, MIT License */';
const SCRIPT_CREDIT =
  '/*! pay-elements (MIT), with Lit (c) Google LLC (BSD-3-Clause) and qrcode (c) Ryan Day (MIT) */';

/** The classic scripts: file name, entry, and the global that takes the entry's exports. */
const SCRIPTS = [
  ['pay-elements', 'index.script.ts'],
  ['pay-elements.ar', 'locales/ar.ts'],
  ['pay-elements.pt-BR', 'locales/pt-BR.ts'],
  ['pay-elements.google-pay', 'flows/google-pay.ts', 'PayElements.google_pay'],
  ['pay-elements.xendit-components', 'flows/xendit-components.ts', 'PayElements.xendit_components'],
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

/** Payment codes are drawn in byte mode, so qrcode's other modes (a third of it) are left out. */
const byteModeOnly: Plugin = {
  name: 'qrcode-byte-mode-only',
  apply: 'build',
  load: {
    filter: { id: /node_modules\/qrcode\/lib\/core\/(segments|regex)\.js$/ },
    handler: (id) =>
      id.endsWith('regex.js')
        ? 'module.exports = {};'
        : `const ByteData = require('./byte-data');
           exports.fromArray = (segments) => segments.map(({ data }) => new ByteData(data));`,
  },
};

/** Each source file becomes one module with its imports as written, so dist mirrors src. */
function modules(): EnvironmentOptions {
  const names = readdirSync(source(''), { recursive: true, encoding: 'utf8' })
    .filter((path) => /(?<!\.script|\.d)\.ts$/.test(path))
    .map((path) => path.replaceAll('\\', '/').slice(0, -3))
    .filter((name) => name !== QR_SYMBOL);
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
function qrSymbol(): EnvironmentOptions {
  return {
    consumer: 'client',
    build: {
      target: 'es2022',
      minify: false,
      lib: { entry: source(`${QR_SYMBOL}.ts`), formats: ['es'], fileName: () => `${QR_SYMBOL}.js` },
      rolldownOptions: { output: { postBanner: QR_CREDIT } },
    },
  };
}

function script([file, entry, name]: string[]): EnvironmentOptions {
  return {
    consumer: 'client',
    resolve: { conditions: ['browser', 'production'] },
    build: {
      target: 'chrome80',
      minify: 'terser',
      terserOptions: { ecma: 2020, compress: { passes: 3 }, format: { comments: /^! pay-/ } },
      lib: {
        entry: source(entry),
        formats: ['iife'],
        name: name ?? 'PayElements',
        fileName: () => `${file}.js`,
      },
      rolldownOptions: {
        checks: { pluginTimings: false },
        output: { extend: true, postBanner: file === 'pay-elements' ? SCRIPT_CREDIT : '' },
      },
    },
  };
}

export default defineConfig(({ mode }) => ({
  plugins: [templates, scriptVariants, byteModeOnly],
  // Storybook reads this file too, and has no use for the package's builds.
  environments:
    mode === 'package'
      ? {
          modules: modules(),
          ...(existsSync(source(`${QR_SYMBOL}.ts`)) && { qrSymbol: qrSymbol() }),
          ...Object.fromEntries(
            SCRIPTS.filter(([, entry]) => existsSync(source(entry))).map((spec, index) => [
              `script${index}`,
              script(spec),
            ]),
          ),
        }
      : {},
}));
