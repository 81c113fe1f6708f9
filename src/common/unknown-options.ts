/** Every option by name. A group has the names of its own. */
export type OptionNames<Options> = { [Name in keyof Options]-?: true | Record<string, true> };

const MOST_NAMED = 10;

function unknownIn(given: unknown, known: object, path: string): string[] {
  if (typeof given !== 'object' || given === null) return [];
  if (Array.isArray(given)) return given.flatMap((each) => unknownIn(each, known, path));
  return Object.entries(given).flatMap(([name, value]) => {
    if (!Object.hasOwn(known, name)) return value === undefined ? [] : [path + name];
    const group = (known as Record<string, true | object>)[name]!;
    return group === true ? [] : unknownIn(value, group, `${path}${name}.`);
  });
}

/** A warning, or none, of options that a release took in silence and that so cannot be refused. */
export function unknownOptions(what: string, given: unknown, known: object): string[] {
  const names = [...new Set(unknownIn(given, known, ''))].slice(0, MOST_NAMED);
  if (names.length === 0) return [];
  const list = names.map((name) => JSON.stringify(name.slice(0, 100))).join(', ');
  return [`unknown options are ignored by ${what}: ${list}. Correct or remove them`];
}
