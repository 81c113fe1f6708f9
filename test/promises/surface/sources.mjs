// Reads a built copy of the package: the released one, or today's.
import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { pathToFileURL } from 'node:url';
import { exportsOf } from '../../../scripts/entries.mjs';

export const textOf = (...path) => readFileSync(join(...path), 'utf8');

export const filesIn = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith(ending))
    .map((name) => name.replaceAll('\\', '/'))
    .sort();

/** The entry points that have code, as `['./server', { types, default }]`. */
export const entriesOf = (root) => Object.entries(exportsOf(root)).filter(([, { types }]) => types);

export const importerOf = (root) => (entry) =>
  import(pathToFileURL(join(root, new Map(entriesOf(root)).get(entry).default)).href);

/** The declaration files that the entry points lead to, by path, with a package.json. */
export function declarationsOf(root) {
  const entries = entriesOf(root);
  const files = {
    'package.json': JSON.stringify({
      name: 'pay-elements',
      type: 'module',
      exports: Object.fromEntries(entries),
    }),
  };
  const paths = new Set(entries.map(([, { types }]) => posix.normalize(types)));
  for (const path of paths) {
    files[path] = textOf(root, path);
    for (const [, relative] of files[path].matchAll(/['"](\.\.?\/[^'"]+)\.js['"]/g)) {
      paths.add(posix.join(posix.dirname(path), `${relative}.d.ts`));
    }
  }
  return files;
}

const SHOPS_SERVER = "import { pay } from './pay.js';";
const ANY_SERVER = "declare const pay: import('pay-elements/server').FullPayServer;";

/** The TypeScript examples of the manual, each as a whole program. */
export function programsIn(root) {
  const pages = filesIn(join(root, 'docs'), '.md').map((name) => `docs/${name}`);
  return Object.fromEntries(
    pages.flatMap((page) =>
      [...textOf(root, page).matchAll(/^```(tsx?)\n([^]*?)^```/gm)].map(([, kind, code], at) => [
        `${page.replace(/\W/g, '-')}-${at + 1}.${kind}`,
        code.replace(SHOPS_SERVER, ANY_SERVER),
      ]),
    ),
  );
}
