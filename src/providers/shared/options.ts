import { PayError } from '../../protocol/errors.js';
import { unknownOptions, type OptionNames } from '../../common/unknown-options.js';
import { unquote } from '../../common/unquote.js';

export type Environment = 'sandbox' | 'production';

/** What every provider's factory takes besides its keys. */
export interface ProviderOptions {
  /** Tells several accounts at one provider apart, and names this one's webhook route. */
  id?: string;
  environment: Environment;
  /** Replaces the provider's host, for a simulator or a proxy. */
  baseUrl?: string;
  fetch?: typeof fetch;
}

/** `problem` is the message less the option's name, for the service to put its variable before. */
export function invalidOption(provider: string, option: string, problem: string): PayError {
  const message = `${provider}: the option "${option}" ${problem}.`;
  return Object.assign(new PayError('invalid_option', message, 500), { option, problem });
}

/** For a provider's `warnings`. `known` has the names besides those that every provider takes. */
export function optionWarnings<Options>(
  provider: string,
  options: Options,
  known: OptionNames<Omit<Options, keyof ProviderOptions>>,
): string[] {
  return unknownOptions(provider, options, {
    id: true,
    environment: true,
    baseUrl: true,
    fetch: true,
    ...known,
  });
}

/** An option that is one of a few words, in any letter case. */
export const wordOf = (value: unknown): string => unquote(String(value)).toLowerCase();

export function requireChoice<Choice extends string>(
  provider: string,
  name: string,
  value: unknown,
  choices: readonly Choice[],
): Choice {
  const choice = choices.find((each) => each.toLowerCase() === wordOf(value));
  if (choice) return choice;
  throw invalidOption(provider, name, `must be one of ${choices.join(', ')}`);
}

/** For a provider's `id` and `adapter`. */
export function identify(
  adapter: string,
  options: { id?: string },
  factory: string = adapter,
): { id: string; adapter: string } {
  const id = typeof options.id === 'string' ? wordOf(options.id) : (options.id ?? adapter);
  if (typeof id === 'string' && /^[a-z0-9][a-z0-9-]{0,63}$/.test(id)) return { id, adapter };
  throw invalidOption(factory, 'id', `must be letters, digits and dashes, such as ${adapter}-bali`);
}

/** A key as pasted, without the white space or the quotes around it. */
export function requireKey(provider: string, name: string, value: unknown): string {
  const key = typeof value === 'string' ? unquote(value) : '';
  if (key === '') {
    throw invalidOption(provider, name, 'is empty. Check that its environment variable is set');
  }
  // `fetch` would refuse such a header with an error that quotes the key.
  if (/[^ -~]/.test(key)) {
    throw invalidOption(provider, name, 'has a line break or a non-ASCII character. Copy it again');
  }
  return key;
}

export function requireCallLimit(provider: string, value: number): number {
  if (Number.isInteger(value) && value > 0) return value;
  throw invalidOption(provider, 'callsPerMinute', 'must be a whole number above zero');
}

export function requireEnvironment(provider: string, value: unknown): Environment {
  const environment = wordOf(value);
  if (environment === 'sandbox' || environment === 'production') return environment;
  throw invalidOption(provider, 'environment', "must be 'sandbox' or 'production'");
}

export function isLivemode(provider: string, options: ProviderOptions): boolean {
  return requireEnvironment(provider, options.environment) === 'production';
}

/** An http(s) URL without its trailing slash. */
export function requireUrl(provider: string, name: string, value: unknown): string {
  const url = typeof value === 'string' ? unquote(value).replace(/\/+$/, '') : '';
  if (/^https?:\/\//i.test(url) && URL.canParse(url)) return url;
  throw invalidOption(provider, name, 'must be a full URL that starts with https://');
}

export function resolveBaseUrl(
  provider: string,
  options: ProviderOptions,
  hosts: Record<Environment, string>,
): string {
  const environment = requireEnvironment(provider, options.environment);
  return requireUrl(provider, 'baseUrl', options.baseUrl ?? hosts[environment]);
}
