// One server in a process of its own, so that it can be killed. See processes.ts.
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { midtrans } from '../../src/providers/midtrans/index.js';
import { createPayServer } from '../../src/server/index.js';
import { postgres } from '../../src/stores/postgres/index.js';
import { sqlite } from '../../src/stores/sqlite/index.js';
import type { InstanceSettings } from './processes.js';

process.on('disconnect', () => process.exit(1));
const settings: InstanceSettings & { port: number } = JSON.parse(process.env.INSTANCE!);
const { database, eventsUrl, port } = settings;
const quiet = () => undefined;

const pay = await createPayServer({
  publicUrl: `http://127.0.0.1:${port}/pay`,
  providers: [midtrans(settings.midtrans)],
  store: database.startsWith('postgres:') ? postgres(database) : sqlite(database),
  limits: { providerTimeoutMs: settings.providerTimeoutMs },
  logger: { info: quiet, warn: quiet, error: quiet },
  async onEvent(event) {
    if (!eventsUrl) return;
    const response = await fetch(eventsUrl, { method: 'POST', body: JSON.stringify(event) });
    if (!response.ok) throw new Error(`The shop answered ${response.status}.`);
  },
});

createServer(async (request, response) => {
  const [, method] = /^\/merchant\/(\w+)$/.exec(request.url!) ?? [];
  if (!method) return pay.node(request, response);
  try {
    const result = await pay[method](...((await json(request)) as unknown[]));
    response.end(JSON.stringify(result ?? null));
  } catch (error: any) {
    const { code, message, status = 503 } = error;
    response.writeHead(status).end(JSON.stringify({ error: { code, message } }));
  }
}).listen(port, '127.0.0.1', () => process.send!('ready'));
