import {
  entryOf,
  PROVIDER_IDS,
  type ProviderId,
  type Variable,
  type VariableKind,
} from '../../catalogue/index.js';
import type { Provider } from '../../contract/provider.js';
import { PayError } from '../../protocol/errors.js';
import type { Variables } from './variables.js';

type Options = Record<string, unknown>;

export const prefixOf = (id: string): string => `${id.toUpperCase().replaceAll('-', '_')}_`;

/** An account's id is its adapter's, alone or with a name after it, as in `midtrans-bali`. */
export const adapterOf = (id: string): ProviderId | undefined =>
  PROVIDER_IDS.find((adapter) => new RegExp(`^${adapter}(-[a-z0-9]+)*$`).test(id));

function settingsOf(id: string): [name: string, variable: Variable][] {
  const adapter = adapterOf(id);
  return Object.entries(adapter ? entryOf(adapter).variables : {}).map(([name, each]) => [
    prefixOf(id) + name,
    each,
  ]);
}

/** The variable behind an adapter's option. */
export const variableOf = (id: string, option: string | undefined): string | undefined =>
  settingsOf(id).find(([, [each]]) => each === option)?.[0];

function read(variables: Variables, name: string, kind: VariableKind): unknown {
  return typeof kind === 'string' ? variables[kind](name) : variables.choice(name, kind);
}

function readOptions(variables: Variables, id: string): Options {
  const options: Options = {};
  for (const [name, [option, kind]] of settingsOf(id)) {
    const value = read(variables, name, kind);
    const [outer = '', inner] = option.split('.');
    if (value === undefined) continue;
    if (!inner) options[outer] = value;
    else if (options[outer] !== false && value !== false) {
      options[outer] = { ...(options[outer] as object), [inner]: value };
    }
  }
  for (const [name, [option, kind, need]] of settingsOf(id)) {
    const [outer = '', inner] = option.split('.');
    if (!need || variables.has(name) || (inner && !options[outer])) continue;
    const fix = typeof kind === 'string' ? '' : `. Set it to ${kind.join(' or ')}`;
    variables.refuse(name, `is missing, and ${inner ? `${id}'s ${outer}` : id} needs it${fix}`);
  }
  return options;
}

/** The factory's objection, in terms of the variable behind the option. */
function blame(variables: Variables, id: string, error: unknown): void {
  if (!(error instanceof PayError)) throw error;
  const { option, problem, message } = error as PayError & { problem?: string };
  const name = variableOf(id, option);
  if (!name || !problem) variables.refuse(`${prefixOf(id)}*`, `is wrong: ${message}`);
  else variables.refuse(name, variables.has(name) ? problem : `is missing, and ${id} needs it`);
}

function readIds(variables: Variables, name: string, ownIds: string[]): string[] | undefined {
  const isKnown = (id: string): boolean => ownIds.includes(id) || !!adapterOf(id);
  const listed = variables.list(name)?.map((id) => id.toLowerCase().replaceAll('_', '-'));
  if (listed && !listed.every(isKnown)) {
    const others = 'and further accounts as in midtrans-bali';
    variables.refuse(name, `may list only ${[...PROVIDER_IDS, ...ownIds].join(', ')}, ${others}`);
  }
  return listed && [...new Set(listed)].filter(isKnown);
}

/** The built-in providers that have a variable set. */
function providersInUse(variables: Variables, warns: boolean): string[] {
  const named = PROVIDER_IDS.filter(
    (id) => settingsOf(id).filter(([name]) => variables.has(name)).length > 0,
  );
  const doubtful = named.filter(
    (id) => entryOf(id).isLateAddition && !variables.has(`${prefixOf(id)}ENVIRONMENT`),
  );
  if (doubtful.length === named.length) return named;
  for (const id of warns ? doubtful : []) {
    variables.warnings.push(`${id} is off, since ${prefixOf(id)}ENVIRONMENT is not set.`);
  }
  return named.filter((id) => !doubtful.includes(id));
}

/** The ids that PAY_PROVIDERS lists, or else every provider with a variable set that is not retired. */
export function chooseProviders(
  variables: Variables,
  sandbox: boolean,
  ownIds: string[],
): { providerIds: string[]; retiredIds: string[] } {
  const listed = readIds(variables, 'PAY_PROVIDERS', ownIds);
  const retiredIds = readIds(variables, 'PAY_RETIRED_PROVIDERS', ownIds) ?? [];
  const inUse = [...new Set([...providersInUse(variables, !listed && !sandbox), ...ownIds])];
  const isActive = (id: string): boolean => !retiredIds.includes(id);
  const both = listed?.find((id) => !isActive(id));
  if (both) {
    variables.refuse('PAY_RETIRED_PROVIDERS', `lists ${both}. Take it out of PAY_PROVIDERS`);
  }
  // Simulators forget their payments, so a retired one would have none to watch.
  if (sandbox)
    return {
      providerIds: (listed ?? PROVIDER_IDS.filter(isActive)).filter(adapterOf),
      retiredIds: [],
    };
  const providerIds = listed ?? inUse.filter(isActive);
  if (!listed && providerIds.length === 0) {
    const fix = 'Set its keys, such as MIDTRANS_SERVER_KEY, or try serve --sandbox';
    variables.refuse('No provider', `is set up${retiredIds[0] ? ' but retired ones' : ''}. ${fix}`);
  }
  return { providerIds, retiredIds };
}

export function readProviders(
  variables: Variables,
  ids: string[],
  proxyHops: number,
  own: Provider[],
): Provider[] {
  return ids.flatMap((id) => {
    const given = own.find((each) => each.id === id);
    if (given) return given;
    const options = readOptions(variables, id);
    try {
      const { factory, checksSender } = entryOf(adapterOf(id)!);
      return factory({ ...options, id, ...(checksSender && { proxyHops }) } as never);
    } catch (error) {
      blame(variables, id, error);
      return [];
    }
  });
}

/** The variable, if any, by which one of these providers takes real money. */
export function liveVariable(variables: Variables, ids: string[]): string | undefined {
  const isLive = (name: string): boolean => variables.text(name)?.toLowerCase() === 'production';
  return ids.flatMap((id) => {
    const environment = variableOf(id, 'environment');
    if (environment) return [environment].filter(isLive);
    // With no environment to tell by, as for a printed code, its money is taken to be real.
    return settingsOf(id).flatMap(([name]) => (variables.has(name) ? name : []));
  })[0];
}
