// Large packages that only some runs need are installed on demand, apart from the lockfile.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

export const root = fileURLToPath(new URL('..', import.meta.url));

export function npm(args, cwd = root) {
  execFileSync('npm', args, { cwd, stdio: ['ignore', 2, 2], shell: process.platform === 'win32' });
}

/** Installs `packages` (with exact versions) once, and gives the folder and a way to import. */
export function installTool(name, packages) {
  const folder = join(root, '.cache', 'tools', name);
  const stamp = join(folder, 'installed.txt');
  if (!existsSync(stamp) || readFileSync(stamp, 'utf8') !== packages.join(' ')) {
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, 'package.json'), '{ "private": true }\n');
    npm(['install', '--no-audit', '--no-fund', ...packages], folder);
    writeFileSync(stamp, packages.join(' '));
  }
  const { resolve } = createRequire(stamp);
  return { folder, resolve, load: (id) => import(pathToFileURL(resolve(id)).href) };
}
