import { build, type BuildOptions } from 'esbuild';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import type { Page } from 'playwright';
import { root } from '../../scripts/tools.mjs';

export const REACT_18 = ['react@18.3.1', 'react-dom@18.3.1', '@types/react@18.3.12'];

export const fixture = (path: string) => join(root, 'test/frameworks', path);
export const resolve = createRequire(import.meta.url).resolve;

/** Runs plain Node, where `pay-elements` is the built package and not the source. */
export async function runNode(args: string[], input = '') {
  const child = spawn(process.execPath, args, { cwd: root });
  child.stdin.end(input);
  const [stdout, stderr, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { code, stdout, stderr };
}

/** Bundles against the built package, as a merchant's bundler would, with warnings left in. */
export async function bundle(options: BuildOptions) {
  const { outputFiles } = await build({
    absWorkingDir: root,
    bundle: true,
    write: false,
    jsx: 'automatic',
    logLevel: 'silent',
    ...options,
    define: { 'process.env.NODE_ENV': '"development"', ...options.define },
  });
  return outputFiles![0].text;
}

/** What a page says in its console, and the calls that it makes to the pay server. */
export function record(page: Page) {
  const warnings: string[] = [];
  const calls: string[] = [];
  const open = new Set();
  page.on('console', (message) => {
    if (/warning|error/.test(message.type())) warnings.push(message.text());
  });
  page.on('request', (request) => {
    const [, route] = request.url().split('/pay/');
    if (!route || request.method() === 'OPTIONS') return;
    calls.push(route);
    open.add(request);
  });
  page.on('requestfinished', (request) => open.delete(request));
  page.on('requestfailed', (request) => open.delete(request));
  return {
    warnings,
    count: (route: string) => calls.filter((call) => call === route).length,
    openCalls: () => open.size,
  };
}
