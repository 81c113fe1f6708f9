// Runs the code of docs/reference/frameworks.md as it stands.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, beforeEach, expect, test } from 'vitest';
import { exportsOf } from '../../scripts/entries.mjs';
import { useBrowser } from '../e2e/support/browser.js';
import { App } from './support/app.js';
import { blocksOf } from './support/blocks.js';
import { expectSale } from './support/buyer.js';

const openPage = useBrowser();
const blocks = blocksOf('docs/reference/frameworks.md');
const codeOf = (name) => blocks.find(({ file }) => file === name)!.code;
const SERVERS = {
  'express.js': 'node',
  'fastify.js': 'node',
  'koa.js': 'node',
  'hono.js': 'node',
  'bun.js': 'bun',
};
const RUN_HERE = [...Object.keys(SERVERS), 'pay.js', 'main.ts', 'pay.test.mjs'];

let app: App;
beforeAll(async () => {
  app = await App.install('test/stacks/recipes');
  for (const name of RUN_HERE) app.write(name, codeOf(name));
});
// Each server gets another port, and a store notices that.
beforeEach(() => app.remove('pay-elements.sandbox.db'));

test.each(Object.entries(SERVERS))('%s takes a payment', async (file, runtime) => {
  await expectSale(await openPage(), await app.serve(`${runtime} ${file}`));
});

test('Fastify without that scope is told of it', async () => {
  app.write('parsed.js', codeOf('fastify.js').replace(/^.*ContentTypeParser.*\n/gm, ''));
  const { origin, output } = await app.serve('node parsed.js');
  const headers = { 'content-type': 'application/json' };
  const reply = await fetch(`${origin}/pay/webhooks/midtrans`, {
    method: 'POST',
    headers,
    body: '{}',
  });
  expect((await reply.json()).error.code).toBe('body_already_read');
  await expect.poll(output).toContain('removeAllContentTypeParsers()');
});

test('NestJS finds the types under moduleResolution node, and takes a payment as CommonJS', async () => {
  const nest = new App(join(app.folder, 'nest'));
  const exports = exportsOf('.');
  const entries = Object.keys(exports).filter((entry) => exports[entry].types);
  const compilerOptions = {
    module: 'commonjs',
    moduleResolution: 'node',
    target: 'es2022',
    strict: true,
    skipLibCheck: true,
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
    types: ['node'],
    outDir: 'dist',
  };
  nest.write('package.json', '{}');
  nest.write('tsconfig.json', JSON.stringify({ compilerOptions }));
  nest.write('main.ts', codeOf('main.ts'));
  nest.write('pay.ts', codeOf('pay.js').replace('(orderId)', '(orderId: string)'));
  nest.write(
    'entries.ts',
    entries
      .map((entry, at) => `import type * as _${at} from 'pay-elements${entry.slice(1)}';`)
      .join('\n'),
  );
  await nest.run('tsc');
  await expectSale(await openPage(), await nest.serve('node dist/main.js'));
});

test('Jest passes, and ends by itself', async () => {
  const output = await app.run('jest', { NODE_OPTIONS: '--experimental-vm-modules' });
  expect(output).toMatch(/Tests: +1 passed/);
  expect(output).not.toMatch(/did not exit|pay-elements:/);
});

test('every other recipe is a file of an example', () => {
  const others = blocks.filter(({ file }) => file && !RUN_HERE.includes(file));
  expect(others.length).toBeGreaterThan(0);
  for (const { file, code } of others) {
    const example = /^(app\/|instrumentation)/.test(file) ? 'next' : 'nuxt';
    expect(code, file).toBe(readFileSync(join('examples', example, file), 'utf8'));
  }
  for (const file of ['next/lib/pay.ts', 'nuxt/server/utils/pay.ts']) {
    expect(codeOf('pay.js')).toContain(readFileSync(join('examples', file), 'utf8'));
  }
});
