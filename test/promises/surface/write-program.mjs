// Writes the most demanding program that a release's declarations allow. It is compiled, never run.
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import ts from 'typescript';
import { entriesOf } from './sources.mjs';

const { SymbolFlags, TypeFlags } = ts;

export const STRICT = {
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  jsx: ts.JsxEmit.ReactJSX,
  lib: ['lib.es2023.d.ts', 'lib.dom.d.ts', 'lib.dom.iterable.d.ts'],
  types: ['node'],
  strict: true,
  skipLibCheck: true,
  moduleDetection: ts.ModuleDetectionKind.Force,
};

const HEAD = `// Written by test/promises/record.mjs from the release's declarations. It builds each public type
// with its fewest fields and with all of them, and switches over each closed union.`;
const PRIMITIVES = [
  [TypeFlags.Any | TypeFlags.Unknown | TypeFlags.Null, 'null'],
  [TypeFlags.Void | TypeFlags.Undefined, 'undefined'],
  [TypeFlags.String, "''"],
  [TypeFlags.Number, '0'],
  [TypeFlags.BigInt, '0n'],
];

const membersOf = (type) => (type.isUnion() ? type.types : [type]);
const isOptional = (symbol) => (symbol.flags & SymbolFlags.Optional) !== 0;
const isAbsent = (type) => (type.flags & (TypeFlags.Undefined | TypeFlags.Null)) !== 0;
const isForeign = ({ symbol }) =>
  symbol?.declarations?.some((node) => node.getSourceFile().fileName.includes('/node_modules/')) &&
  !symbol.name.startsWith('__');
const isInstance = (type) =>
  type.isClass() ||
  ((type.isIntersection() ? type.types : type.getBaseTypes()) ?? []).some(isInstance);
const camel = (text) => text.replace(/\W+(\w)/g, (_, letter) => letter.toUpperCase());

class Writer {
  /** Each exported type, with its module, the name that it is written by, and its builder's. */
  exported = new Map();

  constructor(program, entries) {
    const checker = (this.checker = program.getTypeChecker());
    const taken = new Set();
    for (const [entry, file] of entries) {
      const module = camel(entry.slice(2)) || 'elements';
      const exports = checker.getExportsOfModule(
        checker.getSymbolAtLocation(program.getSourceFile(file)),
      );
      for (const each of exports) {
        const symbol = each.flags & SymbolFlags.Alias ? checker.getAliasedSymbol(each) : each;
        // Only the package makes instances of its classes.
        if (!(symbol.flags & (SymbolFlags.Interface | SymbolFlags.TypeAlias))) continue;
        const type = checker.getDeclaredTypeOfSymbol(symbol);
        if (this.exported.has(type)) continue;
        const id = taken.has(each.name) ? `${each.name}Of${camel(` ${module}`)}` : each.name;
        const parameters = symbol.declarations[0].typeParameters?.map(() => 'never');
        const name = `${module}.${each.name}${parameters ? `<${parameters}>` : ''}`;
        this.exported.set(type, { entry, module, name, id, isGeneric: !!parameters });
        taken.add(id);
      }
    }
  }

  text() {
    const imports = [...this.exported.values()].map(
      ({ entry, module }) => `import type * as ${module} from 'pay-elements${entry.slice(1)}';`,
    );
    const parts = [...this.exported].flatMap(([type, names]) => [
      this.#builder(type, names),
      this.#switch(type, names),
    ]);
    const given = '/** What a program gets elsewhere. */\ndeclare const given: never;';
    return [HEAD, [...new Set(imports)].join('\n'), given, ...parts].filter(Boolean).join('\n\n');
  }

  #builder(type, { name, id }) {
    const values = membersOf(type).flatMap((member) =>
      [false, true].map((isFull) => this.#literal(member, isFull, [])),
    );
    return `export const build${id} = (): ${name}[] => [${[...new Set(values)]}];`;
  }

  /** Over a union of strings, or of objects that one field tells apart. */
  #switch(type, { name, id }) {
    if (!type.isUnion()) return undefined;
    const tagsOf = (member, field) => {
      const property = field && member.getProperty(field);
      if (field && !property) return [undefined];
      const tags = membersOf(field ? this.checker.getTypeOfSymbol(property) : member);
      return tags.map((tag) => (tag.isStringLiteral() ? tag.value : undefined));
    };
    for (const field of ['', 'type', 'kind', 'status']) {
      const tags = type.types.flatMap((member) => tagsOf(member, field));
      if (tags.includes(undefined)) continue;
      const cases = [...new Set(tags)].map((tag) => `case ${JSON.stringify(tag)}:`).join('\n');
      return `export function switchOver${id}(value: ${name}): unknown {
        switch (value${field && `.${field}`}) {
          ${cases} return value;
          default: return value satisfies never;
        }
      }`;
    }
  }

  /** A type with a builder of its own is taken from there, so that each error has one place. */
  #value(type, isFull, within) {
    const present = membersOf(type).filter((member) => !isAbsent(member));
    const own = this.exported.get(type) ?? this.exported.get(this.checker.getNonNullableType(type));
    const isPlain = present.every((member) => !(member.flags & TypeFlags.StructuredType));
    if (own && !own.isGeneric && !isPlain) return `build${own.id}()[0]`;
    if (type.isUnion()) return this.#value(present[0] ?? type.types[0], isFull, within);
    const part = type.isIntersection() && type.types.find((each) => this.exported.has(each));
    if (!part) return this.#literal(type, isFull, within);
    const rest = type.types.filter((each) => each !== part);
    const fields = rest.flatMap((each) => this.#fields(each, isFull, [...within, type]));
    return `{ ...${this.#value(part, isFull, within)}, ${fields} }`;
  }

  #literal(type, isFull, outer) {
    const { checker } = this;
    const primitive = [type, ...(type.isIntersection() ? type.types : [])]
      .map(({ flags }) => PRIMITIVES.find(([flag]) => flags & flag))
      .find(Boolean);
    if (primitive) return primitive[1];
    if (type.flags & TypeFlags.Literal) return checker.typeToString(type);
    if (outer.includes(type)) return 'given';
    const within = [...outer, type];
    if (checker.isArrayType(type)) {
      return `[${this.#value(checker.getTypeArguments(type)[0], isFull, within)}]`;
    }
    const [signature] = type.getCallSignatures();
    const isOpaque = !(type.flags & TypeFlags.StructuredType) || checker.isTupleType(type);
    if (isOpaque || isForeign(type) || isInstance(type)) return 'given';
    if (signature) return this.#function(signature, isFull, within);
    return `{ ${this.#fields(type, isFull, within)} }`;
  }

  #fields(type, isFull, within) {
    return this.checker
      .getPropertiesOfType(type)
      .filter((property) => isFull || !isOptional(property))
      .map((property) => {
        const value = this.#value(this.checker.getTypeOfSymbol(property), isFull, within);
        return `${JSON.stringify(property.name)}: ${value}`;
      });
  }

  /** How a program writes the type, if it is made of public types and primitives. */
  #nameOf(type) {
    const present = this.checker.getNonNullableType(type);
    const own = this.exported.get(present);
    if (own && !own.isGeneric) {
      const absent = membersOf(type).filter(isAbsent);
      return [own.name, ...absent.map((each) => this.checker.typeToString(each))].join(' | ');
    }
    if (membersOf(type).some(({ flags }) => flags & TypeFlags.StructuredOrInstantiable)) return;
    return membersOf(type)
      .map((each) => this.checker.typeToString(each))
      .join(' | ');
  }

  /** It relies on each argument to be of the type that the release gave it. */
  #function(signature, isFull, within) {
    const { checker } = this;
    const checks = signature.parameters.map((parameter) => {
      const name = this.#nameOf(checker.getTypeOfSymbol(parameter));
      return name ? `void (${parameter.name} satisfies ${name});` : '';
    });
    const parameters = signature.parameters
      .slice(0, checks.findLastIndex(Boolean) + 1)
      .map(({ name }) => name);
    const returned = signature.getReturnType();
    const promised = returned.symbol?.name === 'Promise' && checker.getTypeArguments(returned)[0];
    const result = this.#value(promised || checker.getAwaitedType(returned), isFull, within);
    const body = parameters.length > 0 ? `{ ${checks.join('')} return ${result}; }` : `(${result})`;
    return `${promised ? 'async ' : ''}(${parameters}) => ${body}`;
  }
}

/** Takes the folder of a built release. */
export async function programFor(release) {
  const entries = entriesOf(release)
    .map(([entry, { types }]) => [entry, join(release, types)])
    // A type that several entries export goes by the server's name for it.
    .sort(([a], [b]) => (b === './server') - (a === './server'));
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    STRICT,
  );
  const style = await resolveConfig(new URL(import.meta.url));
  return format(new Writer(program, entries).text(), { ...style, parser: 'typescript' });
}
