import { randomBytes } from 'node:crypto';
import express, { type ErrorRequestHandler, type RequestHandler } from 'express';
import { PayError } from 'pay-elements/server';
import { realBackend, simulatedBackend } from './backend.js';
import { listen } from './listen.js';
import { problemPage } from './pages/layout.js';
import { assetRoutes } from './routes/assets.js';
import { controlRoutes } from './routes/controls.js';
import { chooseLanguage, languageOf } from './routes/language.js';
import { ownerToken, staffRoutes } from './routes/staff.js';
import { storeRoutes } from './routes/store.js';
import { tillRoutes } from './routes/till.js';
import type { Settings } from './settings.js';

/** No inline script, and no inline style but the embedded checkout's. The sandbox's origin stands in for providers' hosts. */
function securityHeaders(providerOrigin = ''): RequestHandler {
  const open = ['script-src', 'connect-src', 'form-action'];
  const policy = [
    "default-src 'self'",
    "base-uri 'none'",
    "frame-ancestors 'self'",
    ...open.map((directive) => `${directive} 'self' ${providerOrigin}`),
  ].join('; ');
  return (_request, response, next) => {
    const nonce = (response.locals.nonce = randomBytes(16).toString('base64'));
    response.set({
      'content-security-policy': `${policy}; style-src 'self' 'nonce-${nonce}'`,
      'cache-control': 'no-store',
    });
    next();
  };
}

function showProblem(simulated: boolean): ErrorRequestHandler {
  return (error: Error & { status?: number }, request, response, next) => {
    if (response.headersSent) return next(error);
    const { status = 500 } = error;
    const expected = error instanceof PayError || status < 500;
    if (!expected) console.error(error);
    const message = expected ? error.message : 'The demo failed. Its terminal says why.';
    if (request.is('json')) response.status(status).json({ message });
    else
      response
        .status(status)
        .send(problemPage(message, { language: languageOf(request), simulated }));
  };
}

export async function startDemo(
  settings: Settings,
): Promise<{ url: string; staffUrl: string; close(): Promise<void> }> {
  const { server, address, url } = await listen(settings.host, settings.port);
  const publicUrl = settings.publicUrl ?? `${url}/pay`;
  const backend = settings.midtrans
    ? await realBackend(publicUrl, settings.midtrans)
    : await simulatedBackend(publicUrl, address, settings.tillFile);
  const { simulation } = backend;
  const shops = [
    ...new Set([backend.shop, backend.tillShop, backend.safeAcceptanceShop ?? []].flat()),
  ];

  const app = express().disable('x-powered-by');
  // Before any body parser, because a webhook's signature covers its raw bytes.
  for (const { endpoint, pay } of shops) app.use(endpoint, pay.node);
  app.use(securityHeaders(simulation?.sandbox.url), assetRoutes(), chooseLanguage);
  app.use(express.json(), express.urlencoded(), storeRoutes(backend), tillRoutes(backend));
  app.use(staffRoutes(backend));
  if (simulation) app.use(controlRoutes(simulation));
  app.use((request, _response, next) =>
    next(new PayError('not_found', languageOf(request).words.noSuchPage, 404)),
  );
  app.use(showProblem(!!simulation));
  server.on('request', app);

  return {
    url,
    staffUrl: (await ownerToken(backend.shop)).url,
    async close() {
      server.close();
      await Promise.all(shops.map(({ pay }) => pay.close()));
      server.closeAllConnections();
      await simulation?.sandbox.close();
    },
  };
}
