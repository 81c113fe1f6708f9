import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { programsIn } from '../promises/surface/sources.mjs';
import { installPacked, type Packed } from '../support/packed.js';

const pages = [
  ...['README', 'CHANGELOG', 'CONTRIBUTING'].map((name) => `${name}.md`),
  ...['demo', 'examples', 'test/bench'].map((folder) => `${folder}/README.md`),
  ...readdirSync('docs', { recursive: true, encoding: 'utf8' })
    .filter((path) => path.endsWith('.md'))
    .map((path) => join('docs', path)),
];
const read = (page) => readFileSync(page, 'utf8');
const programs = programsIn('.');

describe('the docs’ examples, against the packed package', () => {
  let packed: Packed;
  const run = (...args) => {
    const { status, stdout, stderr } = spawnSync(process.execPath, args, {
      cwd: packed.folder,
      encoding: 'utf8',
    });
    return { status, output: stdout + stderr };
  };
  const { resolve: tool } = createRequire(import.meta.url);

  beforeAll(async () => {
    const { packages } = JSON.parse(read('package-lock.json'));
    const extras = [
      'express',
      '@types/express',
      '@types/node',
      'react',
      '@types/react',
      'vue',
      'standardwebhooks',
    ];
    packed = await installPacked(
      extras.map((name) => `${name}@${packages[`node_modules/${name}`].version}`),
    );
  });
  afterAll(() => packed?.remove());

  it('all type-check', () => {
    const files = Object.keys(programs);
    for (const file of files) writeFileSync(join(packed.folder, file), programs[file]);
    const compilerOptions = {
      strict: true,
      noEmit: true,
      module: 'nodenext',
      moduleDetection: 'force',
      target: 'es2022',
      jsx: 'react-jsx',
      types: ['node'],
    };
    writeFileSync(join(packed.folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files }));
    expect(files.length).toBeGreaterThan(25);
    expect(run(tool('typescript/bin/tsc'))).toEqual({ status: 0, output: '' });
  });

  it('include a sandbox test that passes as written', () => {
    writeFileSync(join(packed.folder, 'sandbox.mts'), programs['docs-reference-testing-md-1.ts']);
    expect(run(tool('tsx/cli'), 'sandbox.mts')).toEqual({ status: 0, output: '' });
  });
});

describe('the docs’ links', () => {
  const anchorsOf = (page) =>
    [...read(page).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\d _-]/gu, '')
        .replaceAll(' ', '-'),
    );

  it('all lead to a file and a heading', () => {
    const broken = pages.flatMap((page) =>
      [...read(page).matchAll(/(?:\]\(|<img src=")(?!https?:|\/)([^)"#\s]*)(?:#([^)]*))?[)"]/g)]
        .filter(([, path, anchor]) => {
          const target = path ? resolve(dirname(page), path) : page;
          return !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor));
        })
        .map(([link]) => `${page}: ${link}`),
    );
    expect(broken).toEqual([]);
  });

  it('lead from the README to every page of the manual', () => {
    const manual = pages.filter((page) => page.startsWith('docs'));
    expect(manual.filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
  });
});
