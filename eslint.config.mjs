import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// Which other folders of src/ each one may import.
const MAY_IMPORT = {
  protocol: [],
  qris: ['protocol'],
  client: ['protocol'],
  locales: ['protocol'],
  elements: ['client', 'protocol', 'locales', 'qris'],
  // No server draws the staff's list, so it may use all of Lit.
  'elements/pay-payments': ['client', 'protocol', 'locales'],
  react: ['elements', 'client', 'protocol', 'locales'],
  vue: ['elements', 'client', 'protocol', 'locales'],
  common: ['protocol'],
  contract: ['protocol'],
  stores: ['common', 'contract', 'protocol'],
  providers: ['common', 'contract', 'protocol', 'qris'],
  server: ['common', 'contract', 'protocol'],
  'server/http': ['common', 'contract', 'protocol', 'locales'],
  // The elements draw their own first picture, so that no second copy of the screens can drift.
  'server/embed': ['common', 'contract', 'protocol', 'elements', 'client', 'locales'],
  'server/doctor': ['common', 'contract', 'protocol'],
  'server/actions': ['common', 'contract', 'protocol'],
  'server/runtime': ['common', 'contract', 'protocol'],
  'server/rules': ['common', 'contract', 'protocol'],
  catalogue: ['contract', 'providers', 'testing'],
  service: ['server', 'catalogue', 'common', 'contract', 'protocol', 'stores', 'testing'],
  cli: ['service', 'server', 'catalogue', 'contract', 'protocol', 'qris'],
  'testing/mock': ['client', 'protocol', 'qris'],
  'testing/sandbox': ['protocol'],
  'testing/sandbox/dev': ['catalogue', 'contract', 'protocol'],
  'testing/conformance': ['server', 'common', 'contract', 'protocol', 'stores'],
};
// Inside these folders, a part may import only those after it.
const LAYERS = {
  server: ['http', 'doctor', 'embed', 'actions', 'runtime', 'rules'],
  testing: ['conformance', 'sandbox'],
};
const IN_BROWSERS = /^(protocol|qris|client|locales|elements|react|vue|testing\/mock)\b/;
const TOP_FOLDERS = [...new Set(Object.keys(MAY_IMPORT).map((path) => path.split('/')[0]))];

const importOf = (folders) => `^(\\.\\./)+(${folders.join('|')})/`;

const boundaries = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const [top, part] = folder.split('/');
  const patterns = [
    {
      regex: importOf(TOP_FOLDERS.filter((name) => ![top, ...allowed].includes(name))),
      message: `src/${folder} may import only: ${allowed.join(', ') || 'itself'}.`,
    },
  ];
  // A part that is not in the list, such as the mock, may import none that is.
  const layers = (part && LAYERS[top]) || [];
  const above = layers.includes(part) ? layers.slice(0, layers.indexOf(part)) : layers;
  if (above.length > 0) {
    patterns.push({
      regex: importOf(above),
      message: `src/${folder} may not import: ${above.join(', ')}.`,
    });
  }
  if (top !== 'server' && allowed.includes('server')) {
    patterns.push({
      regex: '^(\\.\\./)+server/(?!(index|inner)\\.js$)',
      message: 'Import the server through its index.js or its inner.js.',
    });
  }
  if (part === 'runtime') {
    patterns.push({
      regex: '/runtime\\.js$',
      message:
        'Name the parts that you use: runtime.ts imports them all, which would make a circle.',
    });
  }
  if (folder === 'elements') {
    patterns.push({
      regex: '^lit/(directives/(?!keyed\\.js$)|static-html|async-directive)',
      message: "The server's drawing, in server/embed/ssr, would have to learn this first.",
    });
  }
  if (IN_BROWSERS.test(folder)) {
    patterns.push({
      regex: '^(node:|zod|pg$|libsql|pino)',
      message: 'This code reaches browsers.',
    });
  }
  return {
    files: [`src/${folder}/**`],
    rules: { 'no-restricted-imports': ['error', { patterns }] },
  };
});

export default defineConfig(
  { ignores: ['dist', '.cache', 'storybook-static', 'test-results'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  { rules: { '@typescript-eslint/no-unused-vars': ['error', { ignoreRestSiblings: true }] } },
  {
    files: ['src/**/*.ts'],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
    },
  },
  {
    files: ['test/**'],
    languageOptions: { globals: globals.mocha },
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      // Chai's assertions are getters.
      '@typescript-eslint/no-unused-expressions': 'off',
    },
  },
  boundaries,
);
