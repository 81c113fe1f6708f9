import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { PayError } from '../../protocol/errors.js';
import { within } from '../../common/async.js';

type Handler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

/** Longer than a load balancer's usual 60 s, so that it never reuses a socket that is closing. */
const KEEP_ALIVE_MS = 65_000;
const FLUSH_MS = 1000;

const FIXES: Record<string, string> = {
  EADDRINUSE: 'the port is taken. Stop what uses it, or set PORT',
  EACCES: 'the port needs privileges. Set PORT to 1024 or above',
};

/** The HTTP server, which knows what is under way so that it can stop without losing any of it. */
export class Listener {
  private readonly underWay = new Map<ServerResponse, Promise<unknown>>();
  private readonly server: Server;
  private begin!: (handler: Handler) => void;
  // The port is taken before the handler can be made, and early requests wait for it.
  private readonly handler = new Promise<Handler>((resolve) => (this.begin = resolve));

  constructor() {
    const timeouts = { keepAliveTimeout: KEEP_ALIVE_MS, requestTimeout: 30_000 };
    this.server = createServer(timeouts, (request, response) => {
      if (!this.server.listening) response.setHeader('connection', 'close');
      const work = this.handler
        .then((handle) => handle(request, response))
        .catch(() => response.destroy())
        .finally(() => this.underWay.delete(response));
      this.underWay.set(response, work);
    });
  }

  /** Gives the address at which this machine reaches it. */
  async listen(host: string, port: number): Promise<string> {
    await once(this.server.listen(port, host), 'listening').catch(({ code }: { code: string }) => {
      const fix = FIXES[code] ?? `HOST is not an address of this machine (${code})`;
      throw new PayError('cannot_listen', `Cannot listen on ${host}, port ${port}: ${fix}.`);
    });
    const name = host === '0.0.0.0' ? '127.0.0.1' : host === '::' ? '::1' : host;
    const { port: taken } = this.server.address() as AddressInfo;
    return `http://${name.includes(':') ? `[${name}]` : name}:${taken}`;
  }

  serve(handler: Handler): void {
    this.begin(handler);
  }

  /** Takes no new connection, answers what has come in, and only then runs `release`. */
  async close(release: () => Promise<void>): Promise<void> {
    const closed = once(this.server.close(), 'close');
    for (const response of this.underWay.keys()) {
      if (!response.headersSent) response.setHeader('connection', 'close');
    }
    while (this.underWay.size > 0) await Promise.all(this.underWay.values());
    await release();
    this.server.closeIdleConnections();
    await within(FLUSH_MS, closed, () => undefined);
    this.abort();
  }

  abort(): void {
    this.server.close();
    this.server.closeAllConnections();
  }
}
