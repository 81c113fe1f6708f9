import { Ajv } from 'ajv';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import * as forBuyers from 'pay-elements';
import * as forStaff from 'pay-elements/elements/pay-payments';
import { describe, expect, test } from 'vitest';
import { buildManifest } from '../../scripts/manifest.mjs';
import { root } from '../../scripts/tools.mjs';
import { resolve, runNode } from './support.js';

const classes = { ...forBuyers, ...forStaff };
const manifest = buildManifest();
const elements = manifest.modules.flatMap(({ declarations }) => declarations);
const names = (list) => list.map(({ name }) => name).sort();

test('the manifest follows its schema and lists every element', () => {
  const schema = JSON.parse(readFileSync(resolve('custom-elements-manifest/schema.json'), 'utf8'));
  const ajv = new Ajv({ strict: false });
  expect(ajv.validate(schema, manifest), ajv.errorsText()).toBe(true);
  const folders = readdirSync(join(root, 'src/elements')).filter((name) => /^pay-/.test(name));
  expect(elements.map(({ tagName }) => tagName)).toEqual(folders);
});

describe.each(elements)('$tagName', (element) => {
  const { members, attributes, events, slots, cssParts, cssProperties } = element;

  test('describes all that it lists', () => {
    const all = [element, members, attributes, events, slots, cssParts, cssProperties].flat();
    expect(names(all.filter(({ description }) => !description))).toEqual([]);
  });

  test('lists the attributes and the properties that the class has', () => {
    const { observedAttributes, elementProperties } = classes[element.name];
    const settable = members.filter(({ kind, readonly }) => kind === 'field' && !readonly);
    expect(names(attributes.filter(({ fieldName }) => fieldName))).toEqual(
      [...observedAttributes].sort(),
    );
    expect(names(settable)).toEqual([...elementProperties.keys()].sort());
  });

  test('lists every token that its styles read', () => {
    const css = classes[element.name].elementStyles.map(({ cssText }) => cssText).join();
    const used = new Set([...css.matchAll(/var\((--pay-[\w-]+)/g)].map(([, name]) => name));
    expect(names(cssProperties)).toEqual([...used].sort());
  });
});

test('docs/reference/elements.md is current', async () => {
  expect(await runNode(['scripts/elements-doc.mjs', '--check'])).toMatchObject({
    code: 0,
    stderr: '',
  });
});
