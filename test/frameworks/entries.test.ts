import { build } from 'esbuild';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { exportsOf } from '../../scripts/entries.mjs';
import { root } from '../../scripts/tools.mjs';
import { runNode } from './support.js';

// These tests read dist, so the package has to be built first.
const read = (path: string) => readFileSync(join(root, path), 'utf8');
const targets = Object.entries<any>(exportsOf('.')).filter(
  ([, target]) => typeof target !== 'string',
);
const entries = targets.map(([path]) => `pay-elements${path.slice(1)}`);
const ON_SERVERS = /(?<!\/elements)\/(server|adapter|providers|stores|sandbox|conformance)/;

/** The packages and the Node modules that an entry can load, lazily too. */
async function dependenciesOf(entry: string, platform: 'node' | 'browser') {
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: [entry],
    external: ['node:*', 'libsql', 'pg', 'react', 'vue'],
    format: 'esm',
    bundle: true,
    write: false,
    metafile: true,
    logLevel: 'silent',
    platform,
  });
  return Object.entries(metafile.inputs).flatMap(([path, { imports }]) => [
    path,
    ...imports.map((each) => each.path),
  ]);
}

test('every entry has its module and its types', () => {
  const files = targets.flatMap(([, target]) => [target.types, target.default]);
  expect(files.filter((path) => !existsSync(join(root, path)))).toEqual([]);
});

test('every entry imports in plain Node, and uses no browser global', async () => {
  // Asking whether a global exists is fine. Using one throws, since plain Node has none.
  const script = `
    const names = ['window', 'document', 'navigator', 'location', 'localStorage', 'HTMLElement'];
    for (const name of names) delete globalThis[name];
    for (const entry of ${JSON.stringify(entries)}) await import(entry);
    console.log(JSON.stringify(names.filter((name) => name in globalThis)));`;
  expect(await runNode(['--input-type=module', '-'], script)).toEqual({
    code: 0,
    stdout: '[]\n',
    stderr: '',
  });
});

test.each(entries.filter((entry) => !ON_SERVERS.test(entry)))(
  '%s holds no zod, Node module or server code',
  async (entry) => {
    const paths = await dependenciesOf(entry, 'browser');
    expect(paths.some((path) => path.startsWith('dist/'))).toBe(true);
    const allowed = /^node_modules\/(lit|lit-html|lit-element|@lit)\/|^(react|vue)$|^dist\//;
    expect(paths.filter((path) => !allowed.test(path) || ON_SERVERS.test(path))).toEqual([]);
  },
);

test.each(entries.filter((entry) => entry.includes('/providers/')))(
  '%s loads no database driver',
  async (entry) => {
    const paths = await dependenciesOf(entry, 'node');
    expect(paths.some((path) => path.startsWith('dist/providers/'))).toBe(true);
    expect(paths.filter((path) => /^(libsql|pg|node:sqlite)$|^dist\/stores/.test(path))).toEqual(
      [],
    );
  },
);

test("buyers' entries and script hold nothing of the staff's element", async () => {
  for (const entry of ['pay-elements', 'pay-elements/vue']) {
    expect((await dependenciesOf(entry, 'browser')).join()).not.toMatch(/pay-payments|staff/);
  }
  expect(read('dist/pay-elements.js')).not.toContain('pay-payments');
});

describe('pay-elements/react', () => {
  test.each(readdirSync(join(root, 'src/react')))('marks %s as client code', (name) => {
    expect(read(`dist/react/${name.replace(/\.ts$/, '.js')}`)).toMatch(/^['"]use client['"]/);
  });
});
