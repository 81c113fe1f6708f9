import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// Which other folders of src/ each one may import.
const MAY_IMPORT = {
  protocol: [],
  qris: [],
  client: ['protocol'],
  locales: ['protocol'],
  flows: ['protocol'],
  elements: ['client', 'protocol', 'locales', 'flows', 'qris'],
  mock: ['client', 'protocol', 'qris'],
  react: ['elements', 'client', 'protocol', 'locales'],
  vue: ['elements', 'client', 'protocol', 'locales'],
  server: ['protocol'],
  stores: ['server', 'protocol'],
  providers: ['server', 'protocol', 'qris'],
  sandbox: [],
  conformance: ['server', 'protocol', 'sandbox', 'stores'],
  cli: ['server', 'protocol', 'providers', 'stores', 'sandbox', 'qris'],
};
const SERVER_SIDE = ['server', 'stores', 'providers', 'sandbox', 'conformance', 'cli'];

const boundaries = Object.entries(MAY_IMPORT).map(([folder, allowed]) => {
  const barred = Object.keys(MAY_IMPORT).filter((name) => ![folder, ...allowed].includes(name));
  const patterns = [
    {
      regex: `^(\\.\\./)+(${barred.join('|')})/`,
      message: `src/${folder} may import only: ${allowed.join(', ') || 'itself'}.`,
    },
  ];
  if (!SERVER_SIDE.includes(folder)) {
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
