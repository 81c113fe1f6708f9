import { PayError } from '../../protocol/errors.js';
import { scriptFiles } from '../scripts/files.js';
import { acceptedEncodings, queryOf, type Incoming, type Reply } from './exchange.js';
import type { Route } from './router.js';

/** Serves the classic script, or a language or a widget from beside it. */
async function scriptReply(name: string, incoming: Incoming): Promise<Reply> {
  const files = await scriptFiles();
  const file = files.get(name);
  if (!file) {
    const message = `There is no such script. These are served: ${[...files.keys()].join(', ')}.`;
    throw new PayError('not_found', message, 404);
  }
  const pinned = queryOf(incoming).get('v') === file.version;
  const headers: Record<string, string> = {
    'content-type': 'text/javascript; charset=utf-8',
    'cache-control': `public, max-age=${pinned ? '31536000, immutable' : '300'}`,
    etag: `W/"${file.version}"`,
    vary: 'accept-encoding',
    'x-content-type-options': 'nosniff',
    // Any page may load it, also with an integrity attribute or under an embedder policy.
    'access-control-allow-origin': '*',
    'cross-origin-resource-policy': 'cross-origin',
  };
  if (incoming.headers.get('if-none-match')?.includes(file.version))
    return { status: 304, headers };

  const accepted = acceptedEncodings(incoming);
  const encoding = (['br', 'gzip'] as const).find((name) => accepted.includes(name));
  if (encoding) headers['content-encoding'] = encoding;
  return { status: 200, headers, bytes: encoding ? await file.compress(encoding) : file.bytes };
}

export const SCRIPT_ROUTES: Route[] = ['/pay-elements.js', '/pay-elements.{name}.js'].map(
  (path) => ({
    methods: ['GET', 'HEAD'],
    path,
    quiet: true,
    handle: (incoming, { params }) =>
      scriptReply(
        path.slice(1).replace('{name}', () => params.name!),
        incoming,
      ),
  }),
);
