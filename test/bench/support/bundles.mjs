import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { installTool, root } from '../../../scripts/tools.mjs';

const PEERS = ['@adyen/adyen-web@6.48.0', 'xendit-components-web@0.0.24'];

export const peersFolder = () => installTool('peers', PEERS).folder;

export const peerFile = (path) => readFileSync(join(peersFolder(), 'node_modules', path));

export const ourScript = () => readFileSync(join(root, 'dist', 'pay-elements.js'));

export const gzip = (contents) => gzipSync(contents, { level: 9 });

/** What a merchant's bundler makes of `source`, as an ES module unless `options` say otherwise. */
export function bundle(source, resolveDir = root, options = {}) {
  const { outputFiles } = buildSync({
    stdin: { contents: source, resolveDir },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2022',
    define: { 'process.env.NODE_ENV': '"production"' },
    write: false,
    ...options,
  });
  return outputFiles[0].contents;
}
