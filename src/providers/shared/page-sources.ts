import type { PageSources } from '../../contract/provider.js';
import type { ProviderOptions } from './options.js';

/** For a widget's script and what it loads. One that the simulator serves is a stand-in, and loads nothing. */
export function widgetSources(
  scriptUrl: string,
  { baseUrl }: ProviderOptions,
  loads: PageSources,
): PageSources {
  const { origin } = new URL(scriptUrl);
  const isStandIn = baseUrl !== undefined && new URL(baseUrl).origin === origin;
  const others = isStandIn
    ? { 'connect-src': [origin] }
    : { ...loads, 'style-src': ["'unsafe-inline'"] };
  return { 'script-src': [origin], ...others };
}
