// Lints the package as it would be published, and installs the committed code from a git URL.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { exportsOf } from '../../scripts/entries.mjs';
import { npm, root } from '../../scripts/tools.mjs';

const scratch = mkdtempSync(join(tmpdir(), 'pay-package-'));
const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const modules = Object.entries(exportsOf(root)).filter(([, target]) => target.types);

try {
  npm(['pack', '--loglevel=error', '--pack-destination', scratch]);
  const tarball = join(scratch, `pay-elements-${version}.tgz`);
  npm(['exec', '--', 'publint', 'run', tarball, '--strict']);
  const entries = modules.map(([entry]) => entry);
  npm(['exec', '--', 'attw', tarball, '--profile', 'esm-only', '--entrypoints', ...entries]);

  writeFileSync(join(scratch, 'package.json'), '{ "private": true, "type": "module" }\n');
  npm(['install', '--no-audit', '--no-fund', `git+${pathToFileURL(root).href}`], scratch);
  const installed = join(scratch, 'node_modules', 'pay-elements');
  for (const file of [
    ...modules.flatMap(([, target]) => Object.values(target)),
    'dist/pay-elements.js',
  ]) {
    assert.ok(existsSync(join(installed, file)), `${file} is missing after an install from git`);
  }
  const program = `
    import { midtrans } from 'pay-elements/providers/midtrans';
    import { createPayServer } from 'pay-elements/server';
    const providers = [midtrans({ serverKey: 'key', environment: 'sandbox' })];
    const pay = await createPayServer({ publicUrl: 'http://127.0.0.1/pay', providers });
    console.log((await pay.createSession({ orderId: 'A', amount: 150000, currency: 'IDR' })).status);`;
  const printed = execFileSync(process.execPath, ['--input-type=module', '-e', program], {
    cwd: scratch,
  });
  assert.equal(String(printed).trim(), 'open');
  assert.ok(existsSync(join(scratch, 'pay-elements.db')), 'the default store made no file');
  console.log('The tarball is clean, and an install from git works.');
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
