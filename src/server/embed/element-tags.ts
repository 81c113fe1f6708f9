import type { SessionView } from '../../protocol/view.js';
import { describeError } from '../log.js';
import type { Settings } from '../options.js';
import { scriptFiles } from '../scripts/files.js';
import type { EmbedOptions } from './options.js';
import { tag, type Tag } from './ssr/markup.js';

type PageOptions = Pick<EmbedOptions, 'lang' | 'nonce'>;
type LitGlobals = { litIssuedWarnings?: Set<string> };

/** It brings Lit and the elements, which a server that never draws need not load. */
export function loadDrawing(): Promise<typeof import('./ssr/index.js')> {
  // Next.js bundles one Lit for server components and one for the rest, and the two never meet.
  ((globalThis as LitGlobals).litIssuedWarnings ??= new Set()).add('multiple-versions');
  return import('./ssr/index.js');
}

/** The language's script comes first, so that the element never draws without it. */
export async function scriptTags(endpoint: string, { lang, nonce }: PageOptions): Promise<Tag[]> {
  const files = await scriptFiles();
  const base = lang?.split('-')[0];
  const language = [...files.values()].filter(
    ({ name }) => base && /^pay-elements\.([a-z]{2,3})(-\w+)?\.js$/.exec(name)?.[1] === base,
  );
  return [...language, files.get('pay-elements.js')!].map(({ path }) =>
    tag('script', { src: endpoint + path, defer: '', nonce }),
  );
}

/** The element with its screen drawn in it. The drawing only saves time, so the sale goes on without it. */
export async function drawn(
  host: Tag,
  view: SessionView,
  { lang, nonce }: PageOptions,
  logger: Settings['logger'],
): Promise<Tag> {
  try {
    const { drawElement, drawnDirection } = await loadDrawing();
    const attributes = { ...host.attributes, ...(lang && { dir: drawnDirection(lang) }) };
    return drawElement({ ...host, attributes }, view, nonce);
  } catch (error) {
    const message = 'embed could not draw the screen, so it shows only once the script has loaded';
    logger.once('error', { error: describeError(error) }, message);
    return host;
  }
}
