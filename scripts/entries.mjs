import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';

/** The `exports` of the package at `root`, with `./providers/*` spelt out by its folders. */
export function exportsOf(root) {
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const { './providers/*': pattern, ...named } = exports;
  if (!pattern) return exports;
  const folder = join(root, 'src', 'providers');
  for (const id of readdirSync(folder).filter((id) => existsSync(join(folder, id, 'index.ts')))) {
    named[`./providers/${id}`] = JSON.parse(JSON.stringify(pattern).replaceAll('*', id));
  }
  return named;
}
