import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/tools.mjs';

const RELEASE = '1f2fe90';

/** False in a shallow clone, or in a copy with no history. */
export const hasRelease =
  spawnSync('git', ['cat-file', '-e', `${RELEASE}^{commit}`], { cwd: root }).status === 0;

/** Builds the released commit once, and gives its folder. It uses this checkout's node_modules. */
export function buildRelease({ types = false } = {}) {
  const folder = join(root, '.cache', `release-${RELEASE}${types ? '-typed' : ''}`);
  const done = join(folder, 'built');
  if (!existsSync(done)) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    const input = execFileSync('git', ['archive', RELEASE], { cwd: root, maxBuffer: 2 ** 28 });
    execFileSync('tar', ['x'], { cwd: folder, input });
    symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
    const build = ['scripts/build.mjs', ...(types ? [] : ['--no-types'])];
    execFileSync(process.execPath, build, { cwd: folder });
    writeFileSync(done, '');
  }
  return folder;
}
