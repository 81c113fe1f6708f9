import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { npm, root } from '../../../scripts/tools.mjs';

/** Laid out as the repository is, so that the examples find the tarball where they name it. */
export const STACKS = join(root, '.cache', 'stacks');

/** Packs the package as it was last built. */
export default function pack() {
  mkdirSync(STACKS, { recursive: true });
  npm(['pack', '--ignore-scripts', '--loglevel=error', '--pack-destination', STACKS]);
}
