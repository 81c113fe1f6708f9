import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { root } from '../../../scripts/tools.mjs';
import { buildRelease } from '../../support/release.mjs';

const ENTRIES = [
  'server',
  'providers/midtrans',
  'providers/stripe',
  'stores/sqlite',
  'stores/postgres',
];

/** What the benchmarks use of this checkout's build, or of a release's. */
export async function loadBuild(release) {
  const dist = join(release ? buildRelease(release) : root, 'dist');
  const load = (entry) => import(pathToFileURL(join(dist, entry, 'index.js')).href);
  return Object.assign({}, ...(await Promise.all(ENTRIES.map(load))));
}
