// Reads the declarations in dist. `npm test` builds them first.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import ts from 'typescript';
import { describe, expect, it, onTestFinished } from 'vitest';
import { root } from '../../scripts/tools.mjs';
import { RELEASES } from '../support/release.mjs';
import { readFixture } from './fixtures.mjs';
import { TypeComparison } from './surface/compare-types.mjs';
import { entriesOf } from './surface/sources.mjs';
import { STRICT } from './surface/write-program.mjs';

/** Lists that are meant to grow. Only a program that names all their members would notice. */
const GROWTH = [
  // The release tells readers of an attempt's `failure` to expect newer codes.
  /\.failure may now be "\w+"$/,
  /^\.\/conformance conformanceCases\(\)<0>\.name may now be "/,
  /^switchOverCaseName: /,
];
const isGrowth = (line: string) => GROWTH.some((pattern) => pattern.test(line));

/**
 * What a later release broke in an earlier one's program. Mending any of it would break the later
 * one's, so CHANGELOG.md tells shops of it. Nothing may be added here.
 */
const BROKEN: Record<string, RegExp[]> = {
  '1f2fe90': [
    // Required members.
    /^build(Session|PayEvent): .*Property 'livemode' is missing/,
    /^buildPayServer: .* from type 'PayServer': embed, checkSetup$/,
    /^buildMockSession: Property 'claimPayment' is missing/,
    /^buildPayEventMap: .* from type 'PayEventMap': 'pay-ready', 'pay-select', 'pay-close'$/,
    // Members of closed unions.
    /^switchOver(PayEvent|EventDetails): .*"refund.failed"/,
    /^switchOverFault: Type '"refused"' does not/,
    // Wider parameters.
    /^buildPayServer: Type 'Loose(Session|Refund)Input' does not satisfy/,
  ],
};

/** Inside the project, so that imports find its dependencies and the package itself. */
function unpack(files: Record<string, string>) {
  mkdirSync(join(root, '.cache'), { recursive: true });
  const folder = mkdtempSync(join(root, '.cache', 'promises-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [path, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  }
  return folder;
}

/** Takes `[name, released file, today's file]`. */
function breaksBetween(entries: string[][], options: ts.CompilerOptions = STRICT): string[] {
  const program = ts.createProgram(
    entries.flatMap(([, ...files]) => files),
    options,
  );
  const checker = program.getTypeChecker();
  const moduleOf = (file: string) => checker.getSymbolAtLocation(program.getSourceFile(file)!);
  return new TypeComparison(checker, (file) => !file.includes('/node_modules/')).modules(
    entries.map(([name, ...files]) => [name, ...files.map(moduleOf)]),
  );
}

/** Each error, after the name of the declaration that it is in, or else of its file. */
function errorsIn(program: ts.Program, file: string): string[] {
  const source = program.getSourceFile(file)!;
  return ts.getPreEmitDiagnostics(program, source).map(({ start = 0, messageText }) => {
    const statement = source.statements.find(({ end }) => start < end)?.getText(source);
    const name = statement?.match(/^export \w+ (\w+)/)?.[1] ?? basename(file);
    return `${name}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
  });
}

describe.each<string>(RELEASES)('%s', (release) => {
  const { declarations, programs } = JSON.parse(readFixture(release, 'types.json.gz').toString());

  it('has all taken that it took, and all given that it gave', () => {
    const folder = unpack(declarations);
    const today = new Map<string, any>(entriesOf(root));
    const entries = entriesOf(folder).map(([name, { types }]: any) => [
      name,
      join(folder, types),
      join(root, today.get(name).types),
    ]);
    expect(breaksBetween(entries).filter((line) => !isGrowth(line))).toEqual([]);
  });

  it('has the programs of its manual compile', () => {
    const folder = unpack(programs);
    const files = Object.keys(programs).map((name) => join(folder, name));
    const program = ts.createProgram(files, STRICT);
    expect(files.length).toBeGreaterThan(40);
    expect(files.flatMap((file) => errorsIn(program, file))).toEqual([]);
  });

  it('has a program compile that builds every type and switches over every union', () => {
    const text = readFixture(release, 'program.ts.gz').toString();
    expect(text).toMatch(/switchOverPayEvent/);
    // Beside the release's package.json, the name "pay-elements" means the release.
    const [then, now] = [declarations, {}].map((files) =>
      join(unpack({ ...files, 'program.ts': text }), 'program.ts'),
    );
    const program = ts.createProgram([then, now], STRICT);
    expect(errorsIn(program, then)).toEqual([]);

    const errors = errorsIn(program, now).filter((line) => !isGrowth(line));
    const known = BROKEN[release] ?? [];
    expect(errors.filter((line) => !known.some((error) => error.test(line)))).toEqual([]);
    expect(known.filter((error) => !errors.some((line) => error.test(line)))).toEqual([]);
  });
});

describe('the comparison', () => {
  const takes = (type: string) => `export function f(input: ${type}): void;`;
  const gives = (type: string) => `export function f(): Promise<${type}[]>;`;
  const calls = (type: string) => takes(`{ on?: (event: ${type}) => void }`);
  const holds = (type: string) => `export class A { private own; field: ${type} }`;

  function broken(changes: [(type: string) => string, string, string][]) {
    const files = changes.flatMap(([wrap, ...types], at) =>
      types.map((type, side) => [`${at}-${side}.d.ts`, wrap(type)]),
    );
    const folder = unpack(Object.fromEntries(files));
    const breaks = breaksBetween(
      changes.map((_, at) => [
        `${at}`,
        ...[0, 1].map((side) => join(folder, `${at}-${side}.d.ts`)),
      ]),
      { strict: true, types: [], lib: ['lib.es5.d.ts'] },
    );
    return changes.filter((_, at) => breaks.some((line) => line.startsWith(`${at} `)));
  }

  it('finds changes that break a program', () => {
    const changes: any[] = [
      [takes, '{ a?: 1 }', '{ b?: 1 }'],
      [takes, '{ a?: 1 }', '{ a: 1 }'],
      [takes, '{ a: 1 }', '{ a: 1; b: 1 }'],
      [takes, 'string', '"a" | "b"'],
      [takes, '1', '1, more: 1'],
      [gives, '{ a: 1 }', '{ a?: 1 }'],
      [gives, '{ a: 1; b?: 1 }', '{ a: 1 }'],
      [gives, '("a" | "b")', '("a" | "b" | "c")'],
      [gives, '("a" | "b")', '"a"'],
      [gives, '({ k: "a" } | { k: "b" })', '({ k: "a" } | { k: "b" } | { k: "c" })'],
      [gives, 'Record<string, { a: 1 }>', 'Record<string, { a: 2 }>'],
      [calls, '{ a: 1 }', '{ a: 1 | null }'],
      [holds, '{ a: 1 }', '{ a: 1; b: 1 }'],
    ];
    expect(broken(changes)).toEqual(changes);
  });

  it('allows those that do not', () => {
    expect(
      broken([
        [takes, '{ a: 1 }', '{ a?: 1 | 2; b?: 1 }'],
        [takes, 'string', '"a" | (string & {}), more?: 1'],
        [gives, '{ a: string }', '{ a: "a" | (string & {}); b: 1 }'],
        [calls, '{ a: 1 }', '{ a: 1; b: 1 }'],
        [calls, '{ type: "a.b" }', '{ type: "a.b" } | { type: "a.c"; more: 1 }'],
        [holds, '{ a: 1 }', '{ a: 1; b?: 1 }'],
      ]),
    ).toEqual([]);
  });
});
