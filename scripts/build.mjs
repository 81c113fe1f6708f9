// Builds dist. `--clean` empties it first; `--no-types` skips the declarations and the manifest.
// All output goes to stderr, because `npm pack --json` runs this and owns stdout.
// An install from git runs it as `postprepare`: a `prepare` script has npm warn about every tarball.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { createBuilder } from 'vite';
import { root } from './tools.mjs';

const dist = join(root, 'dist');
const { values: flags } = parseArgs({
  options: { clean: { type: 'boolean' }, 'no-types': { type: 'boolean' } },
});

/** Replaces a file whole, so that a running demo never serves half of it. */
function emit(fileName, code) {
  const path = join(dist, fileName);
  if (existsSync(path) && readFileSync(path, 'utf8') === code) return;
  const draft = `${path}.${process.pid}`;
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(draft, code, { mode: code.startsWith('#!') ? 0o755 : 0o644 });
  renameSync(draft, path);
}

function runNode(...args) {
  const { status } = spawnSync(process.execPath, args, { cwd: root, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exitCode = 1;
}

if (flags.clean) rmSync(dist, { recursive: true, force: true });

const builder = await createBuilder({
  root,
  mode: 'package',
  logLevel: 'warn',
  publicDir: false,
  build: {
    write: false,
    emptyOutDir: false,
    reportCompressedSize: false,
    rolldownOptions: { checks: { pluginTimings: false } },
  },
});
const files = new Map();
for (const environment of Object.values(builder.environments)) {
  // Vite always adds an environment for an application's index.html.
  if (environment.name === 'client') continue;
  const results = [await builder.build(environment)].flat();
  for (const { fileName, code } of results.flatMap(({ output }) => output))
    files.set(fileName, code);
}

// An app's bundler follows imports but leaves files behind, so the server holds its scripts as text.
const SCRIPT_TEXTS = 'server/scripts/texts.js';
if (!files.has(SCRIPT_TEXTS)) throw new Error(`The build made no ${SCRIPT_TEXTS} to replace.`);
const scripts = [...files].filter(([name]) => /^pay-elements[\w.-]*\.js$/.test(name));
files.set(SCRIPT_TEXTS, `export const SCRIPT_TEXTS = ${JSON.stringify(scripts)};\n`);

for (const [fileName, code] of files) emit(fileName, code);

if (!flags['no-types']) {
  runNode(createRequire(import.meta.url).resolve('typescript/bin/tsc'));
  runNode(join(root, 'scripts', 'manifest.mjs'));
}
console.error(process.exitCode ? 'The build has errors.' : 'Built dist.');
