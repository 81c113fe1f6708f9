import { readFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build, type Plugin } from 'esbuild';
import express, { Router } from 'express';
import { compileScript, parse } from 'vue/compiler-sfc';

const local = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

const SCRIPTS = /^(basket|order|outcome|panel|cashier|display|safe-acceptance|react|vue)$/;

const vueFiles: Plugin = {
  name: 'vue-files',
  setup({ onLoad }) {
    onLoad({ filter: /\.vue$/ }, async ({ path }) => {
      const { descriptor } = parse(await readFile(path, 'utf8'), { filename: path });
      const compilerOptions = { isCustomElement: (tag: string) => tag.startsWith('pay-') };
      const options = { id: path, inlineTemplate: true, templateOptions: { compilerOptions } };
      return { contents: compileScript(descriptor, options).content, loader: 'ts' };
    });
  },
};

async function bundle(name: string): Promise<string> {
  const { outputFiles } = await build({
    entryPoints: [local(`../browser/${name}`)],
    bundle: true,
    write: false,
    minify: true,
    format: 'esm',
    target: 'chrome80',
    plugins: [vueFiles],
  });
  return outputFiles[0]!.text;
}

/** Styles and pictures, the package's classic scripts, and the demo's own, bundled on first use. */
export function assetRoutes(): Router {
  const bundles = new Map<string, Promise<string>>();
  return Router()
    .use(express.static(local('../public')))
    .get(/^\/pay-elements(\.[\w-]+)?\.js$/, express.static(local('../../dist')))
    .get('/scripts/:name.js', async ({ params: { name } }, response, next) => {
      if (!SCRIPTS.test(name)) return next();
      if (!bundles.has(name)) bundles.set(name, bundle(name));
      response.type('js').send(await bundles.get(name));
    });
}
