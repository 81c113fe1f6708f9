import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/tools.mjs';

/** The commits whose promises are kept, oldest first. CONTRIBUTING.md says how to add one. */
export const RELEASES = ['1f2fe90', '4191444'];

/** False in a shallow clone, or in a copy with no history. */
export const hasRelease = (release) =>
  spawnSync('git', ['cat-file', '-e', `${release}^{commit}`], { cwd: root }).status === 0;

/** Builds a released commit once, and gives its folder. It uses this checkout's node_modules. */
export function buildRelease(release, { types = false } = {}) {
  const folder = join(root, '.cache', `release-${release}`);
  const done = join(folder, 'built');
  if (!existsSync(types ? join(folder, 'typed') : done)) {
    rmSync(folder, { recursive: true, force: true });
    mkdirSync(folder, { recursive: true });
    const input = execFileSync('git', ['archive', release], { cwd: root, maxBuffer: 2 ** 28 });
    execFileSync('tar', ['x'], { cwd: folder, input });
    symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'), 'junction');
    const build = ['scripts/build.mjs', ...(types ? [] : ['--no-types'])];
    execFileSync(process.execPath, build, { cwd: folder });
    writeFileSync(done, '');
    if (types) writeFileSync(join(folder, 'typed'), '');
  }
  return folder;
}
