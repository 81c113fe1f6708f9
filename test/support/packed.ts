import { execFile } from 'node:child_process';
import { mkdir, mkdtemp, realpath, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const root = fileURLToPath(new URL('../..', import.meta.url));

export interface Packed {
  /** A project with nothing in it but the package and the extras. */
  folder: string;
  tarball: string;
  /** The paths in the tarball. */
  files: string[];
  /** The command, as npm linked it. */
  bin: string;
  remove(): Promise<void>;
}

async function npm(cwd: string, ...args: string[]): Promise<string> {
  const shell = process.platform === 'win32';
  return (await promisify(execFile)('npm', args, { cwd, shell, maxBuffer: 2 ** 26 })).stdout;
}

/** Packs the package as it was last built, and installs it in an empty folder. */
export async function installPacked(extraPackages: string[] = []): Promise<Packed> {
  const scratch = await realpath(await mkdtemp(join(tmpdir(), 'pay-packed-')));
  const remove = () => rm(scratch, { recursive: true, force: true });
  try {
    const folder = join(scratch, 'shop');
    const [{ filename, files }] = JSON.parse(
      await npm(root, 'pack', '--ignore-scripts', '--json', '--pack-destination', scratch),
    );
    const tarball = join(scratch, filename);

    await mkdir(folder);
    await writeFile(join(folder, 'package.json'), '{ "private": true, "type": "module" }\n');
    const quiet = ['--no-audit', '--no-fund'];
    await npm(folder, 'install', ...quiet, tarball, ...extraPackages);
    const bin = join(folder, 'node_modules', '.bin', 'pay-elements');
    return { folder, tarball, files: files.map(({ path }) => path), bin, remove };
  } catch (error) {
    await remove();
    throw error;
  }
}
