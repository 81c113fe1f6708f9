// Lints the package as it would be published, and installs it from its tarball and from a git URL.
import assert from 'node:assert/strict';
import { execFileSync, spawnSync } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { exportsOf } from '../../scripts/entries.mjs';
import { npm, root } from '../../scripts/tools.mjs';
import { checkUnit } from './systemd-unit.mjs';

const scratch = mkdtempSync(join(tmpdir(), 'pay-package-'));
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const modules = Object.entries(exportsOf(root)).filter(([, target]) => target.types);
const PROGRAM = `
  import { midtrans } from 'pay-elements/providers/midtrans';
  import { createPayServer } from 'pay-elements/server';
  const providers = [midtrans({ serverKey: 'key', environment: 'sandbox' })];
  const pay = await createPayServer({ publicUrl: 'http://127.0.0.1/pay', providers });
  console.log((await pay.createSession({ orderId: 'A', amount: 150000, currency: 'IDR' })).status);`;

/** Installs the package in a new project and uses it. Gives the folder, and what npm warned of. */
function install(name, source) {
  const cwd = join(scratch, name);
  mkdirSync(cwd);
  writeFileSync(join(cwd, 'package.json'), '{ "private": true, "type": "module" }\n');
  // `npm run --silent` hands its log level down, which would hide the warnings.
  const args = ['install', '--no-audit', '--no-fund', '--loglevel=warn', source];
  const { status, stderr } = spawnSync('npm', args, { cwd, encoding: 'utf8' });
  assert.equal(status, 0, stderr);

  const installed = join(cwd, 'node_modules', 'pay-elements');
  for (const file of [
    ...modules.flatMap(([, target]) => Object.values(target)),
    'dist/pay-elements.js',
  ]) {
    assert.ok(
      existsSync(join(installed, file)),
      `${file} is missing after an install from ${name}`,
    );
  }
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', PROGRAM], { cwd });
  assert.equal(String(printed).trim(), 'open');
  assert.ok(existsSync(join(cwd, 'pay-elements.db')), 'the default store made no file');
  return { cwd, installed, warnings: stderr.match(/^npm warn.*/gm) ?? [] };
}

function checkVersionIsShown(installed) {
  const read = (...path) => readFileSync(join(installed, ...path), 'utf8');
  assert.ok(read('CHANGELOG.md').includes(`\n## ${version}\n`), `no changelog for ${version}`);
  const scripts = readdirSync(join(installed, 'dist')).filter((name) => /^pay-.*\.js$/.test(name));
  for (const name of scripts) {
    const head = read('dist', name).slice(0, 100);
    assert.ok(head.includes(`/*! pay-elements ${version} `), `${name} has no banner`);
  }
}

try {
  npm(['pack', '--loglevel=error', '--pack-destination', scratch]);
  const tarball = join(scratch, `pay-elements-${version}.tgz`);
  npm(['exec', '--', 'publint', 'run', tarball, '--strict']);
  const entries = modules.map(([entry]) => entry);
  npm(['exec', '--', 'attw', tarball, '--profile', 'esm-only', '--entrypoints', ...entries]);

  const { cwd, installed, warnings } = install('tarball', tarball);
  assert.deepEqual(warnings, []);
  checkVersionIsShown(installed);
  await checkUnit(cwd, version);
  install('git', `git+${pathToFileURL(root).href}`);
  console.log('The tarball is clean, its systemd unit runs, and an install from git works.');
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
