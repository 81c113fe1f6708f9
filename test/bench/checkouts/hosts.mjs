// The shop and every back end behind one HTTP/2 server, so that all are served alike.
import { createSecureServer } from 'node:http2';
import { extname } from 'node:path';
import { installTool } from '../../../scripts/tools.mjs';
import { checkoutPage } from '../support/browser.mjs';
import { gzip } from '../support/bundles.mjs';
import { listen } from '../support/processes.mjs';

export const SHOP = 'shop.example';

const TYPES = { '.js': 'text/javascript', '.css': 'text/css' };
const BLANK_LOGO = '<svg xmlns="http://www.w3.org/2000/svg" width="64" height="64"/>';

async function certificate() {
  const { default: selfsigned } = await installTool('tls', ['selfsigned@2.4.1']).load('selfsigned');
  const made = selfsigned.generate(null, { keySize: 2048, algorithm: 'sha256' });
  return { key: made.private, cert: made.cert };
}

/** Answers at once, and lets the browser keep each preflight. */
function standIn(replies, pathname, request, response) {
  const send = (type, body) => response.writeHead(200, { 'content-type': type }).end(body);
  response.setHeader('access-control-allow-origin', '*');
  if (request.method === 'OPTIONS') {
    const allowed = { 'access-control-allow-headers': '*', 'access-control-max-age': '7200' };
    return response.writeHead(204, allowed).end();
  }
  if (pathname.endsWith('.svg')) return send('image/svg+xml', BLANK_LOGO);
  const [, reply] = replies.find(([pattern]) => pattern.test(pathname)) ?? [];
  if (!reply) throw new Error(`The stand-in has no answer for ${pathname}.`);
  if (Buffer.isBuffer(reply)) send('image/png', reply);
  else send('application/json', JSON.stringify(reply));
}

/** The shop serves each checkout's files, and the nth of `pages` at `/<n>`. */
export async function startHosts(checkouts, pages) {
  const files = new Map(
    checkouts.flatMap((each) =>
      Object.entries(each.files).map(([name, code]) => [name, gzip(code)]),
    ),
  );
  const server = createSecureServer(await certificate(), async (request, response) => {
    const { host, pathname } = new URL(request.url, `https://${request.authority}`);
    if (host !== SHOP) {
      const { serve, replies } = checkouts.find(({ hosts }) => hosts.includes(host));
      return serve ? serve(request, response) : standIn(replies, pathname, request, response);
    }
    const name = pathname.slice(1);
    const body = files.get(name) ?? gzip(checkoutPage(await pages[name]()));
    const type = TYPES[extname(name)] ?? 'text/html';
    response.writeHead(200, { 'content-type': type, 'content-encoding': 'gzip' }).end(body);
  });
  return {
    port: await listen(server),
    names: [SHOP, ...checkouts.flatMap(({ hosts }) => hosts)],
    stop: () => server.close(),
  };
}
