// Writes docs/reference/elements.md from the manifest. `--check` only says whether the page is current.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { format, resolveConfig } from 'prettier';
import { buildManifest } from './manifest.mjs';
import { root } from './tools.mjs';

const PAGE = join(root, 'docs/reference/elements.md');
const COMMAND = 'node scripts/elements-doc.mjs';

const FOR_STAFF = 'pay-payments';

const code = (text) => (text ? `\`${text}\`` : '');
const typeOf = ({ type }) => type?.text.replace(/ \| undefined$/, '');
const escapeCell = (text = '') => text.replaceAll('|', '\\|').replace(/\s*\n\s*/g, ' ');

function signature({ name, parameters = [] }) {
  const list = parameters.map((each) => `${each.name}${each.optional ? '?' : ''}`);
  return `${name}(${list.join(', ')})`;
}

/** Each kind of table: its title, its columns, and its rows for an element. */
const TABLES = [
  [
    'Attributes and properties',
    ['Attribute', 'Property', 'Type', 'Default', 'Description'],
    ({ members, attributes }) =>
      [
        ...members.filter(({ kind }) => kind === 'field'),
        ...attributes
          .filter(({ fieldName }) => !fieldName)
          .map(({ name, ...rest }) => ({ ...rest, attribute: name })),
      ].map((field) => [
        code(field.attribute),
        code(field.name),
        code(typeOf(field)),
        code(field.default),
        `${field.description}${field.readonly ? ' Read-only.' : ''}`,
      ]),
  ],
  [
    'Methods',
    ['Method', 'Returns', 'Description'],
    ({ members }) =>
      members
        .filter(({ kind }) => kind === 'method')
        .map((method) => [
          code(signature(method)),
          code(typeOf(method.return)),
          method.description,
        ]),
  ],
  [
    'Events',
    ['Event', '`detail`', 'Description'],
    ({ events }) =>
      events.map((event) => [
        code(event.name),
        code(typeOf(event).replace(/^CustomEvent<(.*)>$/, '$1')),
        event.description,
      ]),
  ],
  [
    'Slots',
    ['Slot', 'Description'],
    ({ slots }) => slots.map(({ name, description }) => [code(name) || 'Default', description]),
  ],
  [
    'CSS properties',
    ['Property', 'Default', 'Description'],
    ({ cssProperties }) =>
      cssProperties.map((token) => [code(token.name), code(token.default), token.description]),
  ],
];

const line = (cells) => `| ${cells.map(escapeCell).join(' | ')} |`;

/** The tables of an element, with only the rows that `keep` lets through. */
function tables(element, keep) {
  return TABLES.flatMap(([title, columns, rowsOf]) => {
    const rows = rowsOf(element)
      .map(line)
      .filter((row) => keep(row, (other) => rowsOf(other).map(line).includes(row)));
    const head = [line(columns), line(columns.map(() => '---'))];
    return rows.length ? [`### ${title}`, [...head, ...rows].join('\n')] : [];
  });
}

/** Most parts recur in several elements, so each is described once, as the first element has it. */
function partsTable(elements) {
  const described = new Map();
  for (const { name, description } of elements.flatMap(({ cssParts }) => cssParts)) {
    if (!described.has(name)) described.set(name, line([code(name), description]));
  }
  return ['| Part | Description |', '| --- | --- |', ...described.values()].join('\n');
}

function partsOf(element) {
  if (element.tagName === FOR_STAFF) return ['### Its parts', partsTable([element])];
  const names = element.cssParts.map(({ name }) => code(name));
  return [`Its [parts](#parts) are ${new Intl.ListFormat('en-GB').format(names)}.`];
}

function page(elements) {
  const forBuyers = elements.filter(({ tagName }) => tagName !== FOR_STAFF);
  const isCommon = (_row, isIn) => forBuyers.every(isIn);
  const overview = elements.map(({ tagName, name, summary }) =>
    line([`[\`<${tagName}>\`](#${tagName})`, code(name), summary]),
  );
  return [
    `<!-- Made from the JSDoc in src/elements by \`${COMMAND}\`. Edit that, not this page. -->`,
    '# Elements',
    "`pay-elements` defines every element but the staff's `<pay-payments>`, and `pay-elements/elements/<tag>` defines one. Editors and Storybook can read this reference from `pay-elements/custom-elements.json`.",
    ['| Tag | Class | Job |', '| --- | --- | --- |', ...overview].join('\n'),
    "## Every buyer's element",
    'Events bubble, are composed, and fire once however many elements share the session.',
    ...tables(elements[0], isCommon),
    ...elements.flatMap((element) => [
      `## \`<${element.tagName}>\``,
      element.description,
      ...partsOf(element),
      ...tables(
        element,
        (row, isIn) =>
          !isCommon(row, isIn) || (element.tagName === FOR_STAFF && !row.startsWith('| `--')),
      ),
    ]),
    '## Parts',
    "These are the parts of the buyer's elements, for `::part()`.",
    partsTable(forBuyers),
  ].join('\n\n');
}

const { values: flags } = parseArgs({ options: { check: { type: 'boolean' } } });
const elements = buildManifest().modules.flatMap(({ declarations }) => declarations);
const text = await format(page(elements), { ...(await resolveConfig(PAGE)), filepath: PAGE });

if (!flags.check) writeFileSync(PAGE, text);
else if (readFileSync(PAGE, 'utf8').replaceAll('\r\n', '\n') !== text) {
  console.error(`docs/reference/elements.md is behind the elements' JSDoc. Run: ${COMMAND}`);
  process.exitCode = 1;
}
