// Weighs the script that a buyer downloads, and fails above its limit. Run it after a build.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { root } from './tools.mjs';

/** In gzipped bytes. docs/reference/performance.md compares it with other scripts. */
const LIMIT = 58_000;

const bytes = gzipSync(readFileSync(join(root, 'dist', 'pay-elements.js')), { level: 9 }).length;
const verdict = bytes > LIMIT ? `${bytes - LIMIT} OVER` : 'within';
console.log(`dist/pay-elements.js: ${bytes} bytes gzipped, ${verdict} its limit of ${LIMIT}`);
if (bytes > LIMIT) process.exitCode = 1;
