import { existsSync } from 'node:fs';
import { pathToFileURL } from 'node:url';
import { unquote } from '../../common/unquote.js';
import type { Provider } from '../../contract/provider.js';
import { describeError } from '../../server/inner.js';
import { hideValues } from '../../common/redact.js';
import type { Variables } from './variables.js';

export const OWN_ADAPTERS = 'PAY_ADAPTERS';

const isProvider = (value: unknown): value is Provider => {
  const { id, methods, create, status } = Object(value) as Partial<Provider>;
  return (
    typeof id === 'string' && [methods, create, status].every((each) => typeof each === 'function')
  );
};

async function load(variables: Variables, path: string): Promise<Provider[]> {
  if (!existsSync(path)) throw new Error('there is no such file');
  const { default: exported } = (await import(pathToFileURL(path).href)) as { default?: unknown };
  // What it reads in this way is kept out of the log, and may stand in .env.
  const made =
    typeof exported === 'function'
      ? await exported((name: string) => variables.secret(name))
      : exported;
  const providers: unknown[] = [made].flat();
  if (providers.every(isProvider)) return providers;
  throw new Error(
    'its default export must be a provider, a list of them, or a function that makes either',
  );
}

/** The providers of the modules that PAY_ADAPTERS names. */
export async function readOwnAdapters(variables: Variables): Promise<Provider[]> {
  const paths = variables.text(OWN_ADAPTERS)?.split(',').map(unquote).filter(Boolean) ?? [];
  const providers: Provider[] = [];
  for (const path of new Set(paths)) {
    try {
      providers.push(...(await load(variables, path)));
    } catch (error) {
      const cause = hideValues(describeError(error), variables.secrets).replace(/\.$/, '');
      variables.refuse(
        OWN_ADAPTERS,
        `names ${JSON.stringify(path)}, which cannot be used: ${cause}`,
      );
    }
  }
  const twin = providers.find(({ id }, at) => providers.findIndex((each) => each.id === id) < at);
  if (twin) variables.refuse(OWN_ADAPTERS, `has two providers with the id ${twin.id}. Rename one`);
  return providers;
}
