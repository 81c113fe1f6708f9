import { randomUUID } from 'node:crypto';
import type { Logger } from 'pino';
import type { Incoming, Reply, Router } from '../../server/inner.js';
import { requestIds } from '../log.js';
import type { Metrics } from '../metrics.js';

/** Answers a request under an id of its own, and logs and times it. */
export function answerLogged(
  router: Router,
  incoming: Incoming,
  log: Logger,
  metrics: Metrics,
): Promise<Reply> {
  const offered = incoming.headers.get('x-request-id') ?? '';
  const id = /^[\w.:=-]{1,64}$/.test(offered) ? offered : randomUUID();
  return requestIds.run(id, async () => {
    const started = performance.now();
    const { route, ...reply } = await router.handle(incoming);
    const { status } = reply;
    const durationMs = performance.now() - started;
    // The route's pattern and never the URL, which may hold a token or a one-time code.
    const label = route?.path ?? 'unknown';
    metrics.countRequest(label, status, durationMs);
    const level = status >= 500 ? 'warn' : route?.quiet && status < 400 ? 'debug' : 'info';
    const fields = {
      method: incoming.method,
      route: label,
      status,
      durationMs: Math.round(durationMs),
    };
    log[level]({ ...fields, ...reply.logged }, 'request');
    reply.headers['x-request-id'] = id;
    return reply;
  });
}
