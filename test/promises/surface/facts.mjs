// What a built copy of the package offers, one fact a line. A later copy may only add lines.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { exportsOf } from '../../../scripts/entries.mjs';
import { commandFacts, variableFacts } from './commands.mjs';
import { libraryFacts, serviceFacts } from './routes.mjs';
import { entriesOf, filesIn, importerOf, textOf } from './sources.mjs';

export { variablesIn } from './commands.mjs';

export async function exportFacts(root) {
  const { bin } = JSON.parse(textOf(root, 'package.json'));
  const scripts = filesIn(join(root, 'dist'), '.js').filter((name) => /^pay-elements/.test(name));
  const facts = [
    ...Object.keys(exportsOf(root)).map((entry) => `export ${entry}`),
    ...Object.keys(bin)
      .filter((name) => existsSync(join(root, bin[name])))
      .map((name) => `export bin ${name}`),
    ...scripts.map((name) => `export ./dist/${name}`),
  ];
  for (const [entry, { default: file }] of entriesOf(root)) {
    if (!existsSync(join(root, file))) continue;
    for (const [name, value] of Object.entries(await importerOf(root)(entry))) {
      facts.push(`export ${entry} ${name}: ${typeof value}`);
    }
  }
  return facts;
}

/** The manifest comes of comments, so each name is also looked for in the class or the script. */
export async function elementFacts(root) {
  // The staff's list is only in an entry of its own.
  const entries = ['.', './elements/pay-payments'].filter((entry) => entry in exportsOf(root));
  const classes = Object.assign(
    {},
    ...(await Promise.all(entries.map((entry) => importerOf(root)(entry)))),
  );
  const script = filesIn(join(root, 'dist'), '.js')
    .filter((name) => /^pay-elements/.test(name))
    .map((name) => textOf(root, 'dist', name))
    .join();
  const { modules } = JSON.parse(textOf(root, 'dist/custom-elements.json'));
  return modules.flatMap(({ declarations: [element] }) => {
    const { prototype, observedAttributes } = classes[element.name];
    const isInCode = {
      attributes: (name) => observedAttributes.includes(name),
      members: (name) => name in prototype,
      events: (name) => script.includes(name),
      slots: (name) => script.includes(name),
      cssParts: (name) => script.includes(name),
      cssProperties: (name) => script.includes(name),
    };
    return Object.entries(isInCode).flatMap(([kind, has]) =>
      (element[kind] ?? []).flatMap(({ name }) => {
        const fact = `element ${element.tagName} ${kind} ${name || '(default)'}`;
        return has(name) ? [fact, `${fact} in code`] : [fact];
      }),
    );
  });
}

/** By the first word of their lines. */
export const KINDS = {
  export: exportFacts,
  element: elementFacts,
  library: libraryFacts,
  service: serviceFacts,
  command: commandFacts,
  variable: variableFacts,
};

export async function factsOf(root, variables) {
  const facts = [];
  for (const read of Object.values(KINDS)) facts.push(...(await read(root, variables)));
  return [...new Set(facts)];
}
